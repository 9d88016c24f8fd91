export const DETAIL = `
.detail { overflow: auto; padding: 22px 28px 40px; }
.detail.wide { padding-inline: max(28px, 50% - 520px); }
.detail h2 { font-size: 19px; letter-spacing: -0.01em; }
.detail a:hover .name, .facts a:hover { color: var(--accent); text-decoration: underline; }
.facts { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 10px; margin-top: 6px; }
.facts a { color: var(--accent); }
section { margin-top: 24px; min-width: 0; }
h3 { margin-bottom: 8px; color: var(--dim); font-size: 11px; font-weight: 600; letter-spacing: 0.06em; text-transform: uppercase; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(230px, 1fr)); column-gap: 28px; }
.note { margin-block: 8px; color: var(--dim); }
h3 + .note { margin-top: 11px; }
.blank { margin-top: 25vh; text-align: center; color: var(--dim); overflow-wrap: anywhere; }
.blank strong { color: var(--text); font-size: 16px; }
pre.error {
  margin-block: 8px; padding: 10px 14px; border-radius: 8px; font: 12px/1.6 var(--mono); white-space: pre-wrap;
  overflow-wrap: anywhere; color: var(--bad); background: color-mix(in srgb, var(--bad) 9%, transparent);
}

.chain li, .links li { position: relative; display: flex; align-items: center; gap: 8px; height: 26px; }
.chain a, .links a { min-width: 0; }
.chain + .chain, p + .chain { margin-top: 10px; }
.chain li::before { content: ''; flex: none; width: 9px; height: 9px; border: 2px solid var(--series-0); border-radius: 50%; box-sizing: border-box; }
.chain li:last-child::before { background: var(--series-0); }
.chain li + li::after { content: ''; position: absolute; left: 4px; top: -9px; width: 1px; height: 18px; background: var(--series-0); }

.stages { display: flex; gap: 2px; height: 12px; }
.stages i { min-width: 3px; border-radius: 4px; }
.legend { display: flex; flex-wrap: wrap; gap: 4px 28px; margin-top: 10px; }
.legend li { display: flex; align-items: center; gap: 7px; }
.legend i { width: 9px; height: 9px; border-radius: 3px; }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin-block: 16px; }
.cards div { padding: 10px 14px; border: 1px solid var(--line); border-radius: 10px; background: var(--panel); color: var(--dim); }
.cards b { display: block; color: var(--text); font-size: 20px; }

table { width: 100%; border-collapse: collapse; }
th, td { padding: 5px 16px 5px 0; text-align: left; white-space: nowrap; }
thead th { color: var(--dim); font-size: 12px; font-weight: 400; }
tbody { border-top: 1px solid var(--line); }
.part { color: var(--dim); }
.part > * { padding-top: 0; }
.hook { font: 12px var(--mono); }
.share { width: 20%; }
.slowest { width: 36%; max-width: 0; padding-right: 0; }
.slowest div { display: flex; justify-content: space-between; gap: 8px; }
.bar { display: block; width: max(2px, var(--share) * 100%); height: 8px; border-radius: 4px; background: var(--series-0); }
.part .bar { height: 4px; opacity: 0.55; }
`
