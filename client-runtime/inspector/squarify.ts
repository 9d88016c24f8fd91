export interface Box {
  readonly x: number
  readonly y: number
  readonly width: number
  readonly height: number
}

/**
 * Divides a box into one for each weight, with areas in proportion. Weights are positive, and largest first.
 * This is the squarified layout of Bruls, Huizing and van Wijk: fill a strip along the shorter side for as long as that
 * brings its worst box nearer to a square, then go on with the space that is left.
 */
export function squarify(weights: readonly number[], within: Box): Box[] {
  const boxes: Box[] = []
  let { x, y, width, height } = within
  let left = weights.reduce((total, weight) => total + weight, 0)
  for (let start = 0; start < weights.length;) {
    const isColumn = width >= height
    const [length, depth] = isColumn ? [height, width] : [width, height]
    const worstRatio = (strip: number, smallest: number): number => {
      const thickness = (depth * strip) / left
      return Math.max((length * weights[start]) / strip / thickness, thickness / ((length * smallest) / strip))
    }
    let strip = weights[start]
    let end = start + 1
    while (
      end < weights.length &&
      worstRatio(strip + weights[end], weights[end]) <= worstRatio(strip, weights[end - 1])
    ) {
      strip += weights[end++]
    }
    const thickness = (depth * strip) / left
    for (let offset = 0; start < end; start++) {
      const size = (length * weights[start]) / strip
      boxes.push(
        isColumn
          ? { x, y: y + offset, width: thickness, height: size }
          : { x: x + offset, y, width: size, height: thickness },
      )
      offset += size
    }
    if (isColumn) [x, width] = [x + thickness, width - thickness]
    else [y, height] = [y + thickness, height - thickness]
    left -= strip
  }
  return boxes
}
