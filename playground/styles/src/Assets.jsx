import badge from './badge.css?inline'
import { ReactComponent as Star } from './icons/star.svg'
import dots from './images/dots.svg'
import motto from './motto.txt?raw'

const iconUrl = name => new URL(`./icons/${name}.svg`, import.meta.url).href

function mountBadge(host) {
  if (!host || host.shadowRoot) return
  const style = Object.assign(document.createElement('style'), { textContent: badge })
  const label = Object.assign(document.createElement('b'), { textContent: motto })
  host.attachShadow({ mode: 'open' }).append(style, label)
}

export function Assets() {
  return (
    <section className="flex items-center gap-4">
      <Star id="star" title="A component" className="size-8 text-brand" />
      <img alt="Inlined" src={dots} />
      {['star', 'moon'].map(name => (
        <img key={name} alt={name} src={iconUrl(name)} />
      ))}
      <span id="badge" ref={mountBadge} />
    </section>
  )
}
