// Injected before each entry. It exports nothing, because an injected file's exports replace the app's globals.
import './react-refresh.ts'
