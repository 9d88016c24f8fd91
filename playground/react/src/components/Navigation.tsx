import { NavLink } from 'react-router'
import { routes } from '../routes'

export function Navigation() {
  return (
    <nav>
      {routes.map(({ path, title }) => (
        <NavLink key={path} to={path}>
          {title}
        </NavLink>
      ))}
    </nav>
  )
}
