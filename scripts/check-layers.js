import { findLayerFaults } from './layers.js'

const faults = findLayerFaults(process.argv[2] ?? '.')
for (const fault of faults) console.error(fault)
process.exitCode = faults.length > 0 ? 1 : 0
