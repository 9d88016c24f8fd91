import fc from 'fast-check'
import t from 'tap'
import {
  BUILD_OPTIONS,
  describeFlags,
  group,
  kinds,
  option,
  parseFlags,
  validateOptions,
} from '../../dist/bundler/index.js'

const TABLE = {
  port: option(kinds.integer(0, 65535), 'The port', { short: 'p', placeholder: 'N' }),
  open: option(kinds.boolean, 'Open a browser'),
  host: option(kinds.either(kinds.boolean, kinds.string), 'The address'),
  logFile: option(kinds.string, 'Where to log', { advanced: true }),
  tls: option(group({ key: option(kinds.string), cert: option(kinds.string) }, 'key')),
}

const said = messages => messages.map(({ text, notes }) => [text, ...notes.map(note => note.text)].join(' | '))

t.test('a fault names the option, what it must be and what it is', async t => {
  const faultsOf = options => said(validateOptions(TABLE, options))
  t.same(faultsOf({ port: 80, open: undefined, host: 'a', tls: { key: 'k' } }), [])
  t.same(faultsOf({ port: '80' }), ['"port" must be a whole number from 0 to 65535, not "80"'])
  t.same(faultsOf({ tls: {} }), ['"tls.key" must be a string, not undefined'])
  t.same(faultsOf({ tls: { key: 'k', crt: '' } }), ['There is no option "tls.crt" | Did you mean "cert"?'])
  t.same(faultsOf({ constructor: 1 }), ['There is no option "constructor"'])
  t.same(faultsOf(null), ['"options" must be an object, not null'])
})

t.test('a fault deep in a build option is named by its place', async t => {
  const faultsOf = options => said(validateOptions(BUILD_OPTIONS, options))
  t.match(faultsOf({ entryPoints: ['a', { in: 'b' }] }), [/^"entryPoints\[1\]\.out" must be a string/])
  t.match(faultsOf({ entryPoints: 'a.js' }), [/^"entryPoints" must be an array, or an object/])
  t.match(faultsOf({ loader: { '.png': 'fil' } }), [/Did you mean "file"\?$/])
  t.match(faultsOf({ define: { DEBUG: true } }), [/^"define\[DEBUG\]" must be a string/])
  t.match(faultsOf({ sourceMap: true }), [/Did you mean "sourcemap"\?$/])
})

t.test('flags come from the same declarations', async t => {
  t.same(parseFlags(TABLE, ['-p', '80', 'app', '--no-open', '--host', '--log-file=a=b', '--', '--x']), {
    options: { port: 80, open: false, host: true, logFile: 'a=b' },
    positionals: ['app', '--x'],
    errors: [],
  })
  t.equal(
    describeFlags(TABLE),
    '  -p, --port=N  The port\n  --open        Open a browser\n  --host[=...]  The address\n',
  )
  t.match(describeFlags(TABLE, { all: true }), '--log-file=...')
})

t.test("esbuild's spellings are read", async t => {
  const args = `--bundle --sourcemap=inline --tree-shaking=false --target=es2020,node20 --external:a --external:b/*
    --define:A=b=c --loader:.png=file --loader:=css --supported:bigint=false --main-fields= --mangle-props=_$
    --out-extension:.js=.mjs --global:react=React --log-override:x=silent --drop:console`
  const { options, errors } = parseFlags(BUILD_OPTIONS, args.split(/\s+/))
  t.same(errors, [])
  t.strictSame(options, {
    bundle: true,
    sourcemap: 'inline',
    treeShaking: false,
    target: ['es2020', 'node20'],
    external: ['a', 'b/*'],
    define: { A: 'b=c' },
    loader: { '.png': 'file', '': 'css' },
    supported: { bigint: false },
    mainFields: [],
    mangleProps: /_$/,
    outExtension: { '.js': '.mjs' },
    globals: { react: 'React' },
    logOverride: { x: 'silent' },
    drop: ['console'],
  })
})

t.test('a mistyped flag gets the way to write it', async t => {
  for (const [arg, hint] of [
    ['--minfy', 'Did you mean "--minify"?'],
    ['-bundle', 'Did you mean "--bundle"?'],
    ['--outDir=x', 'Did you mean "--outdir"?'],
    ['--external=react', 'Write "--external:react".'],
    ['--format:esm', 'Write "--format=esm".'],
    ['--outfile', 'Write "--outfile=FILE".'],
    ['--platform=nod', 'Did you mean "node"?'],
    ['--define:X', 'must be a string'],
    ['--mangle-props=(', 'must be a regular expression'],
  ])
    t.match(said(parseFlags(BUILD_OPTIONS, [arg]).errors), [hint], arg)
})

t.test('whatever the command line, the options that it gives are valid', async t => {
  const names = describeFlags(BUILD_OPTIONS, { all: true }).match(/--[a-z-]+/g)
  const value = fc.oneof(fc.constantFrom('true', 'esm', '3', 'a=b', '.js=ts', '__proto__=x', ''), fc.string())
  const arg = fc.tuple(fc.constantFrom(...names), fc.constantFrom('', '=', ':'), value).map(parts => parts.join(''))
  const isValid = args => validateOptions(BUILD_OPTIONS, parseFlags(BUILD_OPTIONS, args).options).length === 0
  t.doesNotThrow(() => fc.assert(fc.property(fc.array(arg), isValid), { seed: 4, numRuns: 200 }))
})
