import type { Body, CommonJsBody, CommonJsModule, Getters, Namespace, Shape } from './definition.ts'

export interface Definition {
  readonly shape: Shape
  readonly body: Body | CommonJsBody
}

/** A module as the page knows it, through all of its updates. */
export interface Module {
  readonly id: string
  definition: Definition | undefined
  instance: Instance | undefined
  /** The text of its stylesheet, when an update has changed that alone. */
  css?: string
  readonly importers: Set<Module>
  /** What it has reached by `require()` or `import()`. */
  readonly calls: Set<Module>
  /** Makes another instance of a module that has no definition, as after one that failed. */
  renewExternal?: () => void
  /** Its place in the order in which modules were first entered. Updates run them in that order again. */
  rank: number
}

/** One run of a module. An update makes another. */
export class Instance {
  readonly module: Module
  readonly shape: Shape
  readonly namespace: Namespace
  imports: readonly Instance[] = []
  getters: Getters = {}
  commonJs: CommonJsModule | undefined
  external: { readonly required: unknown } | undefined
  hasRun = false
  /** What the other kind of module sees of it, made on first use. */
  readonly views: { imported?: Namespace; importedByNode?: Namespace; required?: Namespace } = {}
  /** It has names that are only known once it has run. */
  hasLateNames: boolean
  /** A module whose exports it passes on has been replaced since. */
  isOutdated = false
  /** Runs the code, once the imports have run. */
  execute: () => Promise<unknown> | void = () => {}

  // The state of evaluation, as the language defines it for modules.
  status: 'linked' | 'evaluating' | 'waiting' | 'evaluated' = 'linked'
  failure: { readonly error: unknown } | undefined
  index = 0
  lowestReached = 0
  cycleRoot: Instance = this
  /** Above zero while it, or something that it imports, is awaiting. */
  asyncOrder = 0
  pendingImports = 0
  waitingImporters: Instance[] = []
  onSettled: (() => void)[] = []

  constructor(module: Module, shape: Shape, namespace?: Namespace) {
    this.module = module
    this.shape = shape
    this.namespace = namespace ?? Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } })
    this.hasLateNames = namespace !== undefined || shape.isCommonJs === true
  }
}
