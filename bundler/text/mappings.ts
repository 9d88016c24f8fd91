// A large chunk's map has millions of segments. As an array each, which is how libraries hold them, they take longer to
// collect than the rest of the build takes, so here they are the rows of one table.

/** The cells of a row. A segment with no source, or no name, has `NONE` there. */
export const [COLUMN, SOURCE, SOURCE_LINE, SOURCE_COLUMN, NAME, ROW_LENGTH] = [0, 1, 2, 3, 4, 5]
export const NONE = -1

const DIGITS = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/')
const VALUES = new Uint8Array(128)
DIGITS.forEach((code, value) => (VALUES[code] = value))
const [COMMA, SEMICOLON] = Buffer.from(',;')
const MOST_ROW_BYTES = 7 * ROW_LENGTH + 1

/** The segments of a source map, line by line. A row goes by the index of its first cell. */
export class Mappings {
  cells = new Int32Array(3 * ROW_LENGTH)
  #length = 0
  /** The first row of each line. */
  readonly #starts: number[] = [0]

  static decode(text: string): Mappings {
    const table = new Mappings()
    const fields = [0, 0, 0, 0, 0]
    let [line, count, value, shift] = [0, 0, 0, 0]
    for (let at = 0; at <= text.length; at++) {
      const code = at < text.length ? text.charCodeAt(at) : COMMA
      if (code !== COMMA && code !== SEMICOLON) {
        const digit = VALUES[code & 127]
        value |= (digit & 31) << shift
        shift += 5
        if (digit & 32) continue
        if (count < ROW_LENGTH) fields[count++] += value & 1 ? -(value >>> 1) : value >>> 1
        value = shift = 0
        continue
      }
      const source = count > SOURCE_COLUMN ? fields[SOURCE] : NONE
      if (count > 0) table.add(line, fields[COLUMN], source, fields[2], fields[3], count > NAME ? fields[NAME] : NONE)
      count = 0
      if (code === COMMA) continue
      line++
      fields[COLUMN] = 0
    }
    return table
  }

  get lineCount(): number {
    return this.#starts.length
  }

  /** The first row of a line, which is also where the line before it ends. */
  startOf(line: number): number {
    return line < this.#starts.length ? this.#starts[line] : this.#length
  }

  /** Adds the lines up to this one, with no segments. */
  reach(line: number): void {
    while (this.#starts.length <= line) this.#starts.push(this.#length)
  }

  /** Lines must come in order. Within one, the columns need not. */
  add(line: number, column: number, source: number, sourceLine: number, sourceColumn: number, name: number): void {
    if (this.#starts.length <= line) this.reach(line)
    if (this.#length === this.cells.length) {
      const larger = new Int32Array(4 * this.#length)
      larger.set(this.cells)
      this.cells = larger
    }
    const { cells } = this
    let row = this.#length
    while (row > this.#starts[line] && cells[row - ROW_LENGTH] > column) row -= ROW_LENGTH
    if (row < this.#length) cells.copyWithin(row + ROW_LENGTH, row, this.#length)
    this.#length += ROW_LENGTH
    cells[row] = column
    cells[row + SOURCE] = source
    cells[row + SOURCE_LINE] = sourceLine
    cells[row + SOURCE_COLUMN] = sourceColumn
    cells[row + NAME] = name
  }

  /** Whether a segment at the end of the line would say no more than the one before it. */
  repeats(line: number, source: number, sourceLine: number, sourceColumn: number, name: number): boolean {
    const { cells } = this
    const last = this.#length - ROW_LENGTH
    if (last < this.startOf(line)) return source === NONE
    if (source === NONE || cells[last + SOURCE] !== source) return cells[last + SOURCE] === source
    return (
      cells[last + SOURCE_LINE] === sourceLine &&
      cells[last + SOURCE_COLUMN] === sourceColumn &&
      cells[last + NAME] === name
    )
  }

  /** The row that covers a place: the first at that column, or else the last before it. */
  find(line: number, column: number): number {
    const { cells } = this
    if (line < 0) return NONE
    const start = this.startOf(line)
    const end = this.startOf(line + 1)
    let low = 0
    for (let high = (end - start) / ROW_LENGTH; low < high;) {
      const middle = (low + high) >> 1
      if (cells[start + middle * ROW_LENGTH] < column) low = middle + 1
      else high = middle
    }
    const row = start + low * ROW_LENGTH
    return row < end && cells[row] === column ? row : low > 0 ? row - ROW_LENGTH : NONE
  }

  encode(): string {
    const { cells, lineCount } = this
    let bytes = Buffer.allocUnsafe(this.#length + lineCount + MOST_ROW_BYTES)
    const last = [0, 0, 0, 0, 0]
    let at = 0
    for (let line = 0; line < lineCount; line++) {
      if (line > 0) bytes[at++] = SEMICOLON
      last[COLUMN] = 0
      for (let row = this.#starts[line], end = this.startOf(line + 1); row < end; row += ROW_LENGTH) {
        if (bytes.length - at < MOST_ROW_BYTES + lineCount - line) bytes = Buffer.concat([bytes], 2 * bytes.length)
        if (row > this.#starts[line]) bytes[at++] = COMMA
        const count = cells[row + SOURCE] === NONE ? 1 : cells[row + NAME] === NONE ? NAME : ROW_LENGTH
        for (let field = 0; field < count; field++) {
          const change = cells[row + field] - last[field]
          last[field] += change
          let value = change < 0 ? (-change << 1) | 1 : change << 1
          for (; value > 31; value >>>= 5) bytes[at++] = DIGITS[(value & 31) | 32]
          bytes[at++] = DIGITS[value]
        }
      }
    }
    return bytes.toString('latin1', 0, at)
  }
}
