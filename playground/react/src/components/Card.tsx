import type { ReactNode } from 'react'
import styles from './Card.module.css'

export function Card({ title, file, children }: { title: string; file: string; children: ReactNode }) {
  return (
    <section className={styles.card}>
      <header>
        <h2>{title}</h2>
        <code>{file}</code>
      </header>
      {children}
    </section>
  )
}
