// What Vite does where a config is silent.
import type { ViteConfig } from '../../../plugins/vite/project.ts'

/** The newest Vite whose ways are known here. */
export const NEWEST_MAJOR = 8

/** Importing one of these gives its URL. */
export const ASSET_TYPES =
  `apng bmp png jpg jpeg jfif pjpeg pjp gif svg ico webp avif cur jxl mp4 webm ogg mp3 wav flac aac
  opus mov m4a vtt woff woff2 eot ttf otf webmanifest pdf txt`.split(/\s+/)

export function defaultTargetOf(major: number): string[] {
  if (major <= 6) return ['es2020', 'edge88', 'firefox78', 'chrome87', 'safari14']
  if (major === 7) return ['chrome107', 'edge107', 'firefox104', 'safari16']
  return ['chrome111', 'edge111', 'firefox114', 'safari16.4', 'ios16.4']
}

/** A fresh copy, since plugins write to it. */
export const defaultsOf = (major: number): ViteConfig => ({
  base: '/',
  publicDir: 'public',
  envPrefix: 'VITE_',
  appType: 'spa',
  resolve: {
    conditions: ['module', 'browser', 'development|production'],
    mainFields: ['browser', 'module', 'jsnext:main', 'jsnext'],
    extensions: ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json'],
    dedupe: [],
    external: [],
    noExternal: [],
    preserveSymlinks: false,
  },
  css: { transformer: 'postcss', devSourcemap: false },
  json: { namedExports: true, stringify: 'auto' },
  esbuild: {},
  dev: { sourcemap: { js: true } },
  server: { port: 5173, strictPort: false, headers: {}, fs: { strict: true, allow: [], deny: [] } },
  preview: { port: 4173 },
  build: {
    target: defaultTargetOf(major),
    outDir: 'dist',
    assetsDir: 'assets',
    assetsInlineLimit: 4096,
    cssCodeSplit: true,
    modulePreload: { polyfill: true },
    sourcemap: false,
    minify: true,
    manifest: false,
    lib: false,
    ssr: false,
    write: true,
    copyPublicDir: true,
    emptyOutDir: null,
    watch: null,
    rollupOptions: {},
  },
  worker: { format: 'iife', rollupOptions: {} },
  optimizeDeps: { include: [], exclude: [], esbuildOptions: {} },
  ssr: { target: 'node', optimizeDeps: {} },
  experimental: {},
})

/** Pages of this machine may use Vite's dev server. */
export const LOCAL_ORIGINS = ['localhost', '127.0.0.1', '[::1]'].flatMap(host => [
  `http://${host}`,
  `http://${host}:*`,
  `https://${host}:*`,
])
