import { X509Certificate, createHash, createPrivateKey, randomUUID } from 'node:crypto'
import { chmodSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { isIP } from 'node:net'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import { domainToASCII } from 'node:url'
import { codeOf, reasonOf, serverFailure } from './failure.ts'

export interface Credentials {
  readonly key: string
  readonly cert: string
  /** For a certificate of our own: gives the one to use from now on. */
  readonly renew?: () => Promise<Credentials>
}

const DAY_MS = 24 * 60 * 60 * 1000
const LIFETIME_MS = 365 * DAY_MS
const RENEW_BEFORE_MS = 30 * DAY_MS

/** The user's own key and certificate, checked so that a fault names its file. */
export function readCredentials(keyfile: string | undefined, certfile: string | undefined): Credentials {
  if (!keyfile || !certfile) {
    throw serverFailure('bad-certificate', 'HTTPS needs both "keyfile" and "certfile", and only one is set')
  }
  const [key, privateKey] = readPem(keyfile, 'an unencrypted private key', createPrivateKey)
  const [cert, certificate] = readPem(certfile, 'a certificate', text => new X509Certificate(text))
  if (!certificate.checkPrivateKey(privateKey)) {
    const text = `The key in "${keyfile}" does not belong to the certificate in "${certfile}"`
    throw serverFailure('bad-certificate', text, 'Use the key that the certificate was made with.')
  }
  return { key, cert }
}

function readPem<Parsed>(file: string, what: string, parse: (text: string) => Parsed): [string, Parsed] {
  try {
    const text = readFileSync(file, 'utf8')
    return [text, parse(text)]
  } catch (error) {
    const text = codeOf(error) === 'ENOENT' ? `There is no file at "${file}"` : `Cannot read ${what} from "${file}"`
    throw serverFailure('bad-certificate', text, `It must hold ${what} in PEM format.`)
  }
}

/** A self-signed certificate for loopback and `hosts`. It is kept, so that a browser's exception for it lasts. */
export async function ownCredentials(hosts: readonly string[]): Promise<Credentials> {
  const names = [...new Set(['localhost', '127.0.0.1', '::1', ...hosts.flatMap(asCertifiedName).toSorted()])]
  const id = createHash('sha256').update(names.join()).digest('hex').slice(0, 12)
  const file = join(dataFolder(), 'devsrv', 'certificates', `${id}.pem`)
  const pem = readIfFresh(file) ?? keep(file, await generate(names))
  return { key: pem, cert: pem, renew: () => ownCredentials(hosts) }
}

/** A certificate holds a name as a browser asks for it: in ASCII. One that no URL can hold is left out. */
function asCertifiedName(host: string): string[] {
  const name = isIP(host) ? host.split('%')[0] : domainToASCII(host)
  return isIP(name) || /^[\w.-]+$/.test(name) ? [name] : []
}

function dataFolder(): string {
  const { XDG_DATA_HOME, LOCALAPPDATA } = process.env
  if (XDG_DATA_HOME) return XDG_DATA_HOME
  if (process.platform === 'win32' && LOCALAPPDATA) return LOCALAPPDATA
  return join(homedir(), process.platform === 'darwin' ? 'Library/Application Support' : '.local/share')
}

function readIfFresh(file: string): string | undefined {
  try {
    const pem = readFileSync(file, 'utf8')
    const certificate = new X509Certificate(pem)
    if (Date.parse(certificate.validTo) - Date.now() < RENEW_BEFORE_MS) return undefined
    chmodSync(file, 0o600)
    return certificate.checkPrivateKey(createPrivateKey(pem)) ? pem : undefined
  } catch {
    return undefined
  }
}

async function generate(names: readonly string[]): Promise<string> {
  const selfsigned = await import('selfsigned')
  const altNames = names.map(name => (isIP(name) ? { type: 7 as const, ip: name } : { type: 2 as const, value: name }))
  const pems = selfsigned.generate([{ name: 'commonName', value: 'devsrv' }], {
    keySize: 2048,
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - DAY_MS),
    days: LIFETIME_MS / DAY_MS,
    extensions: [
      { name: 'basicConstraints', cA: false },
      { name: 'extKeyUsage', serverAuth: true },
      { name: 'subjectAltName', altNames },
    ],
  })
  return `${pems.private.trim()}\n${pems.cert.trim()}\n`
}

/** Key and certificate share a file that is renamed into place, so two servers cannot leave a mixed pair. */
function keep(file: string, pem: string): string {
  const draft = `${file}.${randomUUID()}`
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
    writeFileSync(draft, pem, { mode: 0o600 })
    renameSync(draft, file)
  } catch (error) {
    const text = `Cannot keep a certificate in "${dirname(file)}": ${reasonOf(error)}`
    throw serverFailure('bad-certificate', text, 'Set XDG_DATA_HOME to a writable folder, or use "keyfile".')
  }
  return pem
}
