export interface CompilerOptions {
  alwaysStrict?: boolean
  baseUrl?: string
  emitDecoratorMetadata?: boolean
  experimentalDecorators?: boolean
  importsNotUsedAsValues?: 'remove' | 'preserve' | 'error'
  jsx?: 'preserve' | 'react-native' | 'react' | 'react-jsx' | 'react-jsxdev'
  jsxFactory?: string
  jsxFragmentFactory?: string
  jsxImportSource?: string
  paths?: Record<string, string[]>
  preserveValueImports?: boolean
  strict?: boolean
  strictNullChecks?: boolean
  target?: string
  useDefineForClassFields?: boolean
  verbatimModuleSyntax?: boolean
}

export const COMPILER_OPTION_NAMES: readonly (keyof CompilerOptions)[] = [
  'alwaysStrict',
  'baseUrl',
  'emitDecoratorMetadata',
  'experimentalDecorators',
  'importsNotUsedAsValues',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
  'paths',
  'preserveValueImports',
  'strict',
  'strictNullChecks',
  'target',
  'useDefineForClassFields',
  'verbatimModuleSyntax',
]

export interface TsconfigRaw {
  compilerOptions?: CompilerOptions
}
