import { AnyMap, generatedPositionFor, LEAST_UPPER_BOUND, originalPositionFor } from '@jridgewell/trace-mapping'
import t from 'tap'
import { openApp } from '../support/app.js'

const SOURCE = `import { twice } from './twice'

interface Unused {
  erased: true
}

export function fail(n: number): never {
  const view = () => <p>{twice(n)}</p>
  throw new Error(String(view.length))
}

Object.assign(window, { fail, version: 1 })
import.meta.hot!.accept()
`

async function mapOf(url) {
  const code = await (await fetch(url)).text()
  const address = new URL(/sourceMappingURL=(\S+)\s*$/.exec(code)[1], url)
  return new AnyMap(await (await fetch(address)).json(), address.href)
}

t.test('stack traces and breakpoints land on the line of the .tsx, before and after an update', async t => {
  const app = await openApp(t, {
    'index.html': '<script type="module" src="/src/main.tsx"></script>',
    'src/main.tsx': SOURCE,
    'src/twice.ts': 'export const twice = (n: number) =>\r\n  n * 2\r\n',
  })
  const debug = await app.context.newCDPSession(app.page)
  await debug.send('Debugger.enable')

  for (const [version, throwLine] of [
    [1, 9],
    [2, 11],
  ]) {
    if (version === 2) app.write('src/main.tsx', `\n\n${SOURCE.replace('version: 1', 'version: 2')}`)
    await app.page.waitForFunction(wanted => window.version === wanted, version)
    const callFail = () => app.page.evaluate('try { fail(1) } catch (error) { error.stack }')
    const [, url, line, column] = /\((.+):(\d+):(\d+)\)/.exec(await callFail())
    const map = await mapOf(url)
    const source = `${app.url}src/main.tsx`
    t.match(originalPositionFor(map, { line: Number(line), column: column - 1 }), { source, line: throwLine })

    const at = generatedPositionFor(map, { source, line: throwLine - 1, column: 0, bias: LEAST_UPPER_BOUND })
    const { breakpointId } = await debug.send('Debugger.setBreakpointByUrl', {
      url,
      lineNumber: at.line - 1,
      columnNumber: at.column,
    })
    const paused = new Promise(done => debug.once('Debugger.paused', done))
    const called = callFail()
    const [{ functionName, location }] = (await paused).callFrames
    const stop = originalPositionFor(map, { line: location.lineNumber + 1, column: location.columnNumber })
    t.same([functionName, stop.line], ['fail', throwLine - 1])
    await debug.send('Debugger.removeBreakpoint', { breakpointId })
    await debug.send('Debugger.resume')
    await called
  }
})
