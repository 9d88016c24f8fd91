import { projectPath, type OnTransformResult } from '../../../bundler/public.ts'
import { blockSpecifier, mapToFile } from '../components.ts'
import { COMPONENT, inlinesTemplate, isScoped, scriptLanguage, type Component } from './component.ts'
import { styleSuffix } from './style.ts'

export const TEMPLATE_SUFFIX = '?vue&type=template'

const quote = (text: string): string => JSON.stringify(text)

/**
 * The module of a `.vue` file: its script, and imports of its other blocks. It holds none of their text, so an edit
 * to one of them leaves this module as it was.
 */
export function mainModule(component: Component): OnTransformResult {
  const { project, path, source, id, descriptor, script } = component
  const template = descriptor.template && !inlinesTemplate(component) && blockSpecifier(path, TEMPLATE_SUFFIX)
  const { imports, cssModules } = styleImports(component)
  const render = project.isServer ? 'ssrRender' : 'render'
  const fields = [
    template && `${render}: _sfc_render`,
    project.isServer && `setup: ${noteUse(projectPath(project.root, path))}`,
    isScoped(descriptor) && `__scopeId: "data-v-${id}"`,
    cssModules.length > 0 && `__cssModules: { ${cssModules.join(', ')} }`,
    project.isDevelopment && `__file: ${quote(projectPath(project.root, path))}`,
    project.isHot && `__hmrId: "${id}"`,
  ]
  const lines = [
    script?.content ?? scriptElsewhere(descriptor.script?.src),
    template && `import { ${render} as _sfc_render } from ${template}`,
    project.isServer && 'import { useSSRContext as _sfc_context } from "vue"',
    ...imports,
    `export default /* @__PURE__ */ ${EXTEND}(${COMPONENT}, { ${fields.filter(Boolean).join(', ')} })`,
    project.isHot && acceptUpdates(id, template),
  ]
  return {
    contents: lines.filter(Boolean).join(';\n'),
    map: mapToFile(script?.map, path, source),
    loader: scriptLanguage(descriptor),
  }
}

/** A server finds the files that its page needs by these names, in the manifest of `ssrManifest`. */
const noteUse = (name: string): string =>
  `(setup => (props, context) => { (_sfc_context().modules ??= new Set()).add(${quote(name)}); return setup?.(props, context) })(${COMPONENT}.setup)`

/** A class component keeps its options in `__vccOpts`. */
const EXTEND = '((component, fields) => Object.assign(component.__vccOpts ?? component, fields))'

function scriptElsewhere(src: string | undefined): string {
  return src ? `import ${COMPONENT} from ${quote(src)};\nexport * from ${quote(src)}` : `const ${COMPONENT} = {}`
}

function styleImports({ path, id, descriptor }: Component): { imports: string[]; cssModules: string[] } {
  const cssModules: string[] = []
  const imports = descriptor.styles.map((style, index) => {
    const suffix = styleSuffix(style, index, id)
    const specifier = style.src ? quote(style.src + suffix) : blockSpecifier(path, suffix)
    if (!style.module) return `import ${specifier}`
    cssModules.push(`${quote(style.module === true ? '$style' : style.module)}: _sfc_style${index}`)
    return `import _sfc_style${index} from ${specifier}`
  })
  return { imports, cssModules }
}

/** A new template renders the instances again, with their state. Anything else makes them anew. */
function acceptUpdates(id: string, template: string | false | null): string {
  const acceptTemplate = `let isReplaced = false;
  import.meta.hot.dispose(() => { isReplaced = true });
  import.meta.hot.accept(${template}, next => {
    if (next && !isReplaced) __VUE_HMR_RUNTIME__.rerender("${id}", (${COMPONENT}.__vccOpts ?? ${COMPONENT}).render = next.render);
  });`
  return `import "vue";
if (import.meta.hot) {
  __VUE_HMR_RUNTIME__.createRecord("${id}", ${COMPONENT});
  ${template ? acceptTemplate : ''}
  import.meta.hot.accept(next => {
    if (!next) return;
    __VUE_HMR_RUNTIME__.reload("${id}", next.default);
    const { exports } = import.meta.hot;
    const names = Object.keys({ ...exports, ...next }).filter(name => name !== "default" && exports[name] !== next[name]);
    if (names.length > 0) import.meta.hot.invalidate('its export "' + names[0] + '" is not a component', names);
  });
}
`
}
