export interface ProxyRule {
  /** The backend's URL. A path in it is put before the request's. */
  target: string
  /** What takes the place of the part that matched, or a function from the path and query to new ones. */
  rewrite?: string | ((path: string) => string)
  /** Whether `Host` names the backend, as it does by default, or stays as the browser sent it. */
  changeOrigin?: boolean
  /** Whether WebSockets are passed on, as they are by default. */
  ws?: boolean
  /** Whether an HTTPS backend's certificate is checked, as it is by default. */
  secure?: boolean
  /** Added to each request. */
  headers?: Record<string, string>
}
