import { html, LitElement } from 'lit'
import { customElement, state } from 'lit/decorators.js'

@customElement('click-counter')
export class ClickCounter extends LitElement {
  @state() count = 0

  override render() {
    return html`<button id="count" @click=${() => (this.count += 1)}>Clicks: ${this.count}</button>`
  }
}
