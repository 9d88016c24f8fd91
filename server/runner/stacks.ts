// Makes stack traces name the sources of the modules that a runner has compiled.

/** 0-based. */
export interface Position {
  readonly file: string
  readonly line: number
  readonly column: number
}

type Trace = (line: number, column: number) => Position | undefined

let traces: Map<string, Trace> | undefined

/** By the name of the script. The first call hooks into V8. */
export function tracedFiles(): Map<string, Trace> {
  if (traces) return traces
  const earlier = Error.prepareStackTrace as typeof Error.prepareStackTrace | undefined
  Error.prepareStackTrace = (error, sites) => {
    const traced = sites.map(traceSite)
    return earlier
      ? earlier(error, traced)
      : [Error.prototype.toString.call(error), ...traced.map(String)].join('\n    at ')
  }
  return (traces = new Map())
}

function traceSite(site: NodeJS.CallSite): NodeJS.CallSite {
  const [name, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()]
  const origin = name && line && column ? traces?.get(name)?.(line - 1, column - 1) : undefined
  if (!origin) return site
  const own = {
    getFileName: () => origin.file,
    getScriptNameOrSourceURL: () => origin.file,
    getLineNumber: () => origin.line + 1,
    getColumnNumber: () => origin.column + 1,
    toString: () =>
      String(site).replace(`${name}:${line}:${column}`, () => `${origin.file}:${origin.line + 1}:${origin.column + 1}`),
  }
  return new Proxy(site, { get: (_, key) => Reflect.get(Object.hasOwn(own, key) ? own : site, key)?.bind(site) })
}
