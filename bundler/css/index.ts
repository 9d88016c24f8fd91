export { scanStyle, type ScannedImport, type ScannedStyle } from './scan.ts'
