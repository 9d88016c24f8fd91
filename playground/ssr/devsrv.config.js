export default {
  api: { entry: 'src/api.js' },
  prerender: { entry: 'src/entry-server.jsx', routes: ['/', '/about'] },
}
