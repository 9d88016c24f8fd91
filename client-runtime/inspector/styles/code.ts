export const CODE = `
.steps { display: flex; flex-wrap: wrap; gap: 8px 22px; margin-bottom: 10px; }
.steps button { position: relative; display: grid; text-align: left; line-height: 1.35; }
.steps button:hover { background: var(--hover); }
.steps button[aria-pressed=true] { border-color: var(--accent); background: var(--chosen); }
.steps button + button::before { content: '›' / ''; position: absolute; left: -14px; top: 50%; translate: 0 -55%; color: var(--dim); font-size: 16px; }
.steps .dim { font-size: 11px; }
.code {
  padding-block: 10px; border: 1px solid var(--line); border-radius: 10px; background: var(--panel);
  font: 12px/19px var(--mono); white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 2;
}
.block { content-visibility: auto; contain-intrinsic-height: auto calc(var(--lines) * 19px); }
.line { position: relative; min-height: 19px; padding: 0 12px 0 62px; }
.line::before { content: attr(data-number); position: absolute; left: 0; width: 46px; text-align: right; color: var(--dim); opacity: 0.75; }
.line.added { background: color-mix(in srgb, var(--series-1) 10%, transparent); box-shadow: inset 2px 0 var(--series-1); }
.comment { color: var(--dim); }
.string { color: var(--good); }
.keyword { color: var(--accent); }
.number { color: var(--warn); }
`
