// An app that is nearly all dependencies: a few cards made of Material UI, with icons from Lucide's barrel and a model
// from three. Every library is imported by its main entry, as most apps do. Files and ids are laid out as in app.mjs.
import { componentPath, style, stylePath, writeShell } from './app.mjs'
import { basename } from 'node:path'

const PACKAGES = ['react', 'react-dom', '@mui/material', '@emotion/react', '@emotion/styled', 'lucide-react', 'three']
const ICONS = ['Bell', 'Box', 'Camera', 'Cloud', 'Cog', 'Compass', 'Flag', 'Heart', 'Rocket', 'Search', 'Star', 'Sun']

/** Each card shows one of these. Its imports are read from its tags. */
const WIDGETS = [
  '<Alert severity="info"><AlertTitle>Clicks</AlertTitle>{clicks}</Alert>',
  '<Autocomplete options={["one", "two"]} renderInput={props => <TextField {...props} label="Pick" />} />',
  '<Slider value={clicks} marks max={10} />',
  '<Tabs value={false}><Tab label="One" /><Tab label="Two" /></Tabs>',
  '<Table><TableBody><TableRow><TableCell>{clicks}</TableCell></TableRow></TableBody></Table>',
  '<Accordion><AccordionSummary>More</AccordionSummary><AccordionDetails>{clicks}</AccordionDetails></Accordion>',
  '<Dialog open={clicks > 99}><DialogTitle>Enough</DialogTitle></Dialog>',
  '<Stepper activeStep={clicks}><Step><StepLabel>First</StepLabel></Step></Stepper>',
  '<Tooltip title="Clicks"><Badge badgeContent={clicks}><Avatar>A</Avatar></Badge></Tooltip>',
  '<FormControlLabel control={<Switch checked={clicks > 0} />} label="Clicked" />',
  '<Pagination count={10} page={clicks + 1} />',
]

export function component(i, app, label = `part ${i}`) {
  const children = Array.from({ length: 10 }, (_, k) => i * 10 + k + 1).filter(child => child < app.total)
  const widget = WIDGETS[i % WIDGETS.length]
  const icon = `${ICONS[i % ICONS.length]}Icon`
  const tags = new Set(['Button', 'Card', 'CardContent', 'Typography', ...widget.match(/(?<=<)[A-Z]\w+/g)])
  const styleImport = `import ${app.cssModules ? 'styles from ' : ''}'./${basename(stylePath(i, app))}'\n`
  const className = app.cssModules ? `className={styles.box${i}}` : `className="box${i}"`
  const styled = i % 10 === 0
  return `import { useMemo, useState } from 'react'
import { ${[...tags].join(', ')} } from '@mui/material'
import { ${icon} } from 'lucide-react'
import { draw, widthOf } from '../../model'
${styled ? styleImport : ''}${children.map(c => `import { Part${c} } from '../g${Math.floor(c / 100)}/Part${c}'\n`).join('')}
export function Part${i}() {
  const [clicks, setClicks] = useState<number>(0)
  const width = useMemo(() => widthOf(clicks + 1), [clicks])
  return (
    <div id="part${i}" ${styled ? className : ''}>
      <Card title={\`\${width} wide\`}>
        <CardContent>
          <Typography id="label${i}">${label}</Typography>
          <Button id="button${i}" startIcon={<${icon} />} onClick={() => setClicks(clicks + 1)}>{clicks}</Button>
          ${widget}
          <canvas onClick={event => draw(event.currentTarget, width)} />
        </CardContent>
      </Card>
${children.map(c => `      <Part${c} />\n`).join('')}    </div>
  )
}
`
}

const MAIN = `import { createRoot } from 'react-dom/client'
import { createTheme, CssBaseline, ThemeProvider } from '@mui/material'
import { Part0 } from './parts/g0/Part0'

createRoot(document.getElementById('root')!).render(
  <ThemeProvider theme={createTheme()}><CssBaseline /><main hidden><Part0 /></main></ThemeProvider>,
)
`

const MODEL = `import { Box3, BoxGeometry, Mesh, MeshNormalMaterial, PerspectiveCamera, Scene, Vector3, WebGLRenderer } from 'three'

const cube = (size: number) => new Mesh(new BoxGeometry(size, size, size), new MeshNormalMaterial())

export const widthOf = (size: number): number => new Box3().setFromObject(cube(size)).getSize(new Vector3()).x

export function draw(canvas: HTMLCanvasElement, size: number): void {
  new WebGLRenderer({ canvas }).render(new Scene().add(cube(size)), new PerspectiveCamera().translateZ(size * 3))
}
`

export function writeApp(root, app) {
  const put = writeShell(root, PACKAGES)
  put('src/main.tsx', MAIN)
  put('src/model.ts', MODEL)
  for (let i = 0; i < app.total; i++) {
    put(componentPath(i), component(i, app))
    if (i % 10 === 0) put(stylePath(i, app), style(i, 1))
  }
}
