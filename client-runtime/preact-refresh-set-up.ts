// Injected before each entry: Prefresh must see the first node that Preact creates.
import './preact-refresh.ts'
