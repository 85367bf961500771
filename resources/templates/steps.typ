// The steps of the working. Mathematics comes as source that the program printed itself;
// all other text comes as strings and is never evaluated.

#let maths(source) = eval(source, mode: "math")

// How blanks are drawn. `least` is how far a matrix with blanks may shrink before it is split, and `legible` is the
// smallest type of a matrix that is squeezed to stay whole.
#let paper = (height: 8mm, character: 2.4mm, margin: 2mm, least: 0.92, legible: 7.5pt, linked: false)
// The window finds each blank by its link, and keeps the margin for the verdict's mark.
#let screen = (height: 1.55em, character: 0.5em, margin: 1.5em, least: 0.8, legible: 13pt, linked: true)
#let least-scale = 0.8
// Large type is read from afar, so it never shrinks further than this.
#let least-squeezed-scale = 0.5
// Room for three digits and a power of ten, which is all that an answer needs.
#let squeezed-characters = 9

#let blank(entry, medium, colours) = {
  let grey = rgb(colours.known)
  let room = box(
    width: calc.max(entry.characters, 5) * medium.character + medium.margin,
    height: medium.height,
    radius: 2pt,
    stroke: if not entry.repeated { 0.5pt + grey },
    if entry.repeated and not medium.linked { align(center + horizon, text(fill: grey, size: 0.85em, entry.mark)) },
  )
  let target = if entry.repeated { "repeat:" } else { "blank:" } + str(entry.number)
  box(baseline: medium.height / 2 - 0.3em, if medium.linked { link(target, room) } else { room })
  if entry.unit != "" { h(0.25em) + text(font: "New Computer Modern", entry.unit) }
}

#let number(parts) = {
  let (head, exponent, tail) = parts
  box(text(font: "New Computer Modern", if exponent == "" { head } else [#head#super(typographic: false, size: 0.7em, exponent)#tail]))
}

#let answer(entry, medium, colours) = if entry != none { box(maths("=") + h(0.3em) + blank(entry, medium, colours)) }

// Mathematics that has no place to break, such as one long fraction, is scaled to fit.
#let breakable(lead, source, room) = {
  // The fractions of a sum keep their size, if it breaks into lines that fit.
  let large = maths("display(" + lead + source + ")")
  if measure(box(large), width: room).width < room { return large }
  let part = maths(source)
  let natural = measure(part)
  let unbroken = measure(part, width: room).height <= natural.height
  if natural.width <= room or not unbroken { return maths(lead + source) }
  box(scale(0.95 * room / natural.width * 100%, reflow: true, box(width: natural.width / 0.95, maths(lead + source))))
}

// A part that is wider than the page is set in the smaller inline style, which can break.
#let chain(entry, width, medium, colours) = {
  let last = entry.parts.len() - 1
  let parts = entry.parts.enumerate().map(((i, source)) => {
    let lead = if i > 0 { "= " } else { "" }
    let whole = maths("display(" + lead + source + ")")
    // Measuring sets the part a second time, and most parts are too short to need it.
    let room = width - 2em.to-absolute()
    let body = if entry.lengths.at(i) * 0.9em.to-absolute() < room or measure(whole).width < room { box(whole) } else { breakable(lead, source, room) }
    if i == last and entry.result { text(fill: rgb(colours.unknown), body) } else { body }
  })
  par(hanging-indent: 1.5em, leading: 0.7em, parts.join([ ]) + [ ] + answer(entry.blank, medium, colours))
}

// As few runs of columns as fit the room, and those of about equal length.
#let runs(widths, room) = {
  let fits(run) = run.len() == 1 or run.map(j => widths.at(j)).sum() <= room
  range(widths.len(), 0, step: -1)
    .map(most => range(widths.len()).chunks(calc.ceil(widths.len() / calc.ceil(widths.len() / most))))
    .find(found => found.all(fits))
}

// A matrix that is too wide is squeezed: its columns close up, its blanks narrow, its name goes above it and its type
// shrinks. If that is not enough, it is set as runs of columns, one under another. Its brackets open in the first and
// close in the last.
#let matrix(entry, room, medium, colours, squeezed: false) = {
  if "note" in entry { return [#maths(entry.name) #h(0.4em) #emph(entry.note)] }
  let label(source) = text(fill: rgb(colours.known), size: 0.85em, maths(source))
  let is-blank(cell) = type(cell) == dictionary
  let has-blanks = entry.cells.any(row => row.any(is-blank))
  let sized(cell) = if squeezed { cell + (characters: calc.min(cell.characters, squeezed-characters)) } else { cell }
  let cells = entry.cells.map(row => row.map(cell => if is-blank(cell) { box(blank(sized(cell), medium, colours)) } else { number(cell) }))
  let (labels, heads) = (entry.rows.map(label), entry.columns.map(label))
  let top = int(heads.len() > 0)
  let bottom = top + labels.len() - 1
  let heights = (1.35em,) * top + entry.cells.map(row => if row.any(is-blank) { medium.height + 0.25em } else { 1.35em })
  let rule = 0.6pt + rgb(colours.text)
  let gap = if has-blanks { 0.15em } else if squeezed { 0.3em } else { 0.45em }.to-absolute()
  // With sizes that are known beforehand, each cell is set once and not a dozen times.
  let widest(items) = calc.max(..items.map(item => measure(item).width)) + 1pt
  let widths = range(cells.first().len()).map(j => 2 * gap + widest(cells.map(row => row.at(j)) + heads.slice(j * top, (j + 1) * top)))
  let name = maths(entry.name + " =")
  let side = widest(labels) + 2 * gap + if has-blanks { 0.2em.to-absolute() } else { 0pt }
  let bare = side + 0.6em.to-absolute()
  let beside = measure(name).width + 0.3em.to-absolute()
  let name-above = squeezed and beside + bare + widths.sum() > room
  let (lead, drop) = if name-above { (0pt, 1.2em) } else { (beside, 0em) }
  let frame = lead + bare
  let least = if has-blanks { medium.least } else if squeezed {
    calc.clamp(medium.legible / text.size, least-squeezed-scale, least-scale)
  } else { least-scale }
  let parts = runs(widths, room / least - frame)
  if parts.len() > 1 {
    if squeezed { return none }
    let whole = matrix(entry, room, medium, colours, squeezed: true)
    if whole != none { return whole }
  }
  let across(run) = frame + run.map(j => widths.at(j)).sum()
  let factor = calc.min(1, room / calc.max(..parts.map(across)))

  let part(run) = {
    let (opens, closes) = (run.first() == 0, run.last() == widths.len() - 1)
    let end = run.len() + 2
    let cut = (paint: rgb(colours.known), thickness: 0.6pt, dash: "dotted")
    let body = grid(
      columns: (side, 0.3em, ..run.map(j => widths.at(j)), 0.3em),
      rows: heights,
      align: (x, y) => horizon + if has-blanks and x > 0 and top == 1 { center } else if has-blanks and x > 0 { left } else { right },
      inset: (x, y) => (x: if x == 1 or x == end { 0pt } else { gap }, y: 0pt),
      stroke: (x, y) => if y >= top and (x == 1 or x == end) {
        let bracket = if x == 1 { opens } else { closes }
        let edge = if bracket { rule } else { cut }
        (
          left: if x == 1 { edge }, right: if x > 1 { edge },
          top: if y == top and bracket { rule }, bottom: if y == bottom and bracket { rule },
        )
      },
      ..if top == 1 { ([], [], ..run.map(j => heads.at(j)), []) },
      ..labels.zip(cells).map(((name, row)) => (name, [], ..run.map(j => row.at(j)), [])).flatten(),
    )
    let whole = box(width: across(run), height: drop + heights.sum(), {
      // The name stands at the middle of the brackets, which the columns' labels push down.
      let lowered = if name-above { 0em } else { top * heights.first() / 2 }
      place(left + if name-above { alignment.top } else { horizon }, dy: lowered, if opens { name } else { box(width: lead, align(center, text(fill: rgb(colours.known), $dots.c$))) })
      place(dx: lead, dy: drop, body)
    })
    if factor < 1 { box(scale(factor * 100%, reflow: true, whole)) } else { whole }
  }
  if parts.len() == 1 { part(parts.first()) } else { parts.map(run => box(width: room, part(run))).join([ ]) }
}

// On paper, two short lines with blanks share a row.
#let paired(blocks, width, medium, colours) = {
  let found = ()
  for item in blocks {
    let line = if item.kind == "line" and item.blank != none { chain(item, width, medium, colours) }
    if line == none or measure(line).width > 0.48 * width {
      found.push(item)
    } else if found.len() > 0 and found.last().kind == "pair" and found.last().lines.len() == 1 {
      found.last().lines.push(line)
    } else {
      found.push((kind: "pair", lines: (line,)))
    }
  }
  found
}

#let step(entry, colours, medium: paper) = layout(size => {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  set par(spacing: 0.85em)
  let plain(body) = text(top-edge: "cap-height", bottom-edge: "baseline", body)
  if entry.chapter != "" {
    block(sticky: true, above: 1.4em, below: 1em, plain(text(size: 1.25em, weight: "bold", entry.chapter)))
  }
  if entry.title != "" {
    block(sticky: true, above: 1.3em, below: 0.9em,
      plain(text(weight: "bold", fill: rgb(colours.observed))[#if entry.number > 0 [#entry.number #h(0.5em) ]#entry.title]))
  }
  for item in if medium.linked { entry.blocks } else { paired(entry.blocks, size.width, medium, colours) } {
    if item.kind == "pair" {
      block(spacing: 0.85em, grid(columns: (1fr, 1fr), align: horizon, ..item.lines))
    } else if item.kind == "text" {
      par(plain(item.text))
    } else if item.kind == "prompt" {
      // Words are not marked on the screen, so only paper has a line to write them on.
      block(breakable: false, {
        par(plain(item.text))
        if not medium.linked { block(above: 0pt, width: 100%, height: medium.height, stroke: (bottom: 0.5pt + rgb(colours.known))) }
      })
    } else if item.kind == "given" {
      par(leading: 0.7em, item.lines.map(line => box(maths("display(" + line.source + ")") + if line.blank != none { h(0.3em) + answer(line.blank, medium, colours) })).join(h(2em, weak: true) + [ ]))
    } else if item.kind == "line" {
      // A rule with no value stays on the page of the matrices that follow it.
      let is-rule = item.blank == none and not item.result and entry.blocks.any(other => other.kind == "matrices")
      block(sticky: is-rule, spacing: 0.85em, chain(item, size.width, medium, colours))
    } else {
      par(leading: 1em, item.items.map(m => plain(context matrix(m, size.width, medium, colours))).join(h(2em, weak: true) + [ ]))
    }
  }
})
