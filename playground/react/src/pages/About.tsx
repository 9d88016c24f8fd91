import { useState } from 'react'
import { Card } from '../components/Card'
import { routes } from '../routes'

// The table of routes imports this page, and this page imports the table.
export function About() {
  const [likes, setLikes] = useState(0)
  return (
    <>
      <h1>About</h1>
      <Card title="An import cycle" file="pages/About.tsx">
        <p id="routes">This app has {routes.length} routes.</p>
        <button id="like" onClick={() => setLikes(likes + 1)}>
          Likes: {likes}
        </button>
      </Card>
    </>
  )
}
