// Makes a fresh clone ready to run: installs the locked packages if any is missing or out of date, then builds.
import { execSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const read = path => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined)
const run = (command, cwd) => execSync(command, { stdio: 'inherit', cwd })

function install(folder) {
  const { packages } = read(`${folder}/package-lock.json`)
  const wanted = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies })
  const isInstalled = name =>
    read(`${folder}/node_modules/${name}/package.json`)?.version === packages[`node_modules/${name}`].version
  if (!wanted.every(isInstalled)) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', folder)
}

try {
  for (const folder of ['.', ...process.argv.slice(2)]) install(folder)
  run('npm run --silent build')
} catch {
  // The command has said why.
  process.exitCode = 1
}
