import { Suspense, type CSSProperties } from 'react'
import { useRoutes } from 'react-router'
import styles from './App.module.css'
import { useAccent } from './accent'
import logo from './logo.svg'
import { routes } from './routes'
import { Navigation } from './components/Navigation'

export function App() {
  const { accent } = useAccent()
  const page = useRoutes(routes)
  return (
    <div className={styles.app} style={{ '--accent': accent } as CSSProperties}>
      <header className={styles.header}>
        <img id="logo" src={logo} alt="" />
        <strong>devsrv playground</strong>
        <Navigation />
      </header>
      <main>
        <Suspense fallback={<p>Loading…</p>}>{page}</Suspense>
      </main>
    </div>
  )
}
