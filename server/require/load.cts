// Jest and other runners give tests a `require` and a `process` of their own, which cannot load an ES module or a native
// library twice. So the package is loaded by Node's, which gives the same instance that `import` does.
const { runInThisContext } = require('node:vm') as typeof import('node:vm')

const nodeProcess = runInThisContext('process') as NodeJS.Process

module.exports = nodeProcess.getBuiltinModule('node:module').createRequire(__filename)
