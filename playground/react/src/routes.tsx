import { lazy } from 'react'
import { About } from './pages/About'
import { Home } from './pages/Home'

const Calendar = lazy(() => import('./pages/Calendar'))

export const routes = [
  { path: '/', title: 'Home', element: <Home /> },
  { path: '/calendar', title: 'Calendar', element: <Calendar /> },
  { path: '/about', title: 'About', element: <About /> },
]
