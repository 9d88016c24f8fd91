export const TREEMAP = `
.crumbs { flex-wrap: wrap; gap: 0 6px; color: var(--dim); overflow-wrap: anywhere; }
.crumbs a:hover, .duplicates a:hover { text-decoration: underline; }
.crumbs a[aria-current] { color: var(--text); font-weight: 600; }
.crumbs a + a::before { content: '›' / ''; display: inline-block; margin-right: 6px; color: var(--dim); font-weight: 400; }
.percent { width: 38px; flex: none; }
.swatch { flex: none; width: 10px; height: 10px; border-radius: 3px; background: oklch(0.68 0.13 var(--hue)); }
.map { display: flex; flex-direction: column; min-height: 0; padding: 12px; }
.duplicates { flex: none; display: flex; flex-wrap: wrap; gap: 4px 28px; max-height: 84px; overflow: auto; padding: 3px 2px; margin-bottom: 8px; }
.duplicates:empty { display: none; }
.duplicates p { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
.duplicates a { color: var(--accent); }
.treemap { position: relative; flex: 1; overflow: hidden; }
.tile {
  --light: calc(0.84 + var(--level) * 0.04);
  --dark: calc(0.27 + var(--level) * 0.055);
  position: absolute; overflow: hidden; border: 1px solid transparent; border-radius: 6px; cursor: pointer;
  background-color: light-dark(oklch(var(--light) calc(0.085 - var(--level) * 0.02) var(--hue)), oklch(var(--dark) 0.07 var(--hue)));
  background-clip: padding-box;
}
.tile:hover:not(:has(.tile:hover)), .tile.marked { outline: 2px solid var(--accent); outline-offset: -2px; z-index: 1; }
.tile.rest { background-image: radial-gradient(color-mix(in srgb, var(--text) 14%, transparent) 1px, transparent 0); background-size: 6px 6px; }
.tile.duplicate {
  background-image: repeating-linear-gradient(135deg, color-mix(in srgb, var(--series-2) 28%, transparent) 0 5px, transparent 0 10px);
  box-shadow: inset 0 0 0 1px var(--series-2);
}
.caption { display: flex; flex-wrap: wrap; column-gap: 8px; padding: 3px 7px; font-size: 12px; white-space: nowrap; }
.caption b { max-width: 100%; overflow: hidden; text-overflow: ellipsis; }
.caption span { opacity: 0.75; }
.tile.flat > .caption { height: 21px; overflow: hidden; }
.tile .tile b { font-weight: 400; }
`
