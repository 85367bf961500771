// Each sheet starts on a new page, and counts its own pages.
#import "steps.typ": step
#import "tables.typ": facts, results
#let data = json(bytes(sys.inputs.data))
#let (blue, grey) = (rgb(data.colours.observed), rgb(data.colours.known))
#set document(title: data.words.kind, date: none)
#set text(size: 10pt, lang: data.language, number-type: "lining", number-width: "tabular", ligatures: false)
#show heading.where(level: 1): it => block(width: 100%, above: 1.6em, below: 0.9em, inset: (bottom: 4pt), sticky: true,
  stroke: (bottom: 1pt + blue), text(size: 15pt, it.body))
#show heading.where(level: 2): it => block(above: 1.5em, below: 0.8em, sticky: true, text(size: 12pt, fill: blue, it.body))

// A box for each final answer. On the sheet it holds at most a unit.
#let answers(entry) = block(breakable: entry.names.len() > 12, {
  let lead = entry.headers.len() - entry.widths.len()
  let answer(content) = if content == none { [] } else {
    table.cell(stroke: 0.5pt + grey, text(fill: if data.answers { rgb(data.colours.unknown) } else { grey }, content))
  }
  // A continued table has no title, and stays level with its first part.
  block(sticky: true, below: 0.3em, if entry.title == "" { hide[A] } else { strong(entry.title) })
  set text(size: 9pt)
  table(
    columns: (auto,) * lead + entry.widths.map(width => width * 1mm),
    rows: (auto, 9mm),
    align: (x, y) => horizon + if x < lead { left } else if y == 0 { center } else { right },
    inset: (x: 0.5em, y: 0.4em),
    stroke: none,
    table.header(..entry.headers.map(strong)),
    ..entry.names.zip(entry.boxes).map(((names, boxes)) => names + boxes.map(answer)).flatten(),
  )
})

// Side by side as far as they fit, with their tops level. One that stands alone may go on over a page.
#let abreast(items) = layout(size => {
  let (rows, gap, used) = ((), 6mm, size.width)
  for item in items {
    let width = measure(item, width: size.width).width
    if used + gap + width > size.width {
      rows.push(((item, width),))
      used = width
    } else {
      rows.last().push((item, width))
      used += gap + width
    }
  }
  for row in rows {
    let (cells, widths) = (row.map(array.first), row.map(array.last))
    block(above: 1.1em, breakable: row.len() == 1, if row.len() == 1 { cells.first() } else {
      grid(columns: widths.map(width => width + 0.01pt), column-gutter: gap, ..cells)
    })
  }
})

// `picture` is the height of the sketch.
#let given(exercise, picture) = {
  facts(exercise.choices, grey)
  for entry in exercise.formulas { step(entry, data.colours + (observed: data.colours.text)) }
  let sketch = if exercise.figure != "" { (image(bytes(exercise.figure), format: "svg", height: picture),) }
  abreast(exercise.inputs.map(results) + sketch)
}

// A formula stays on the page of its blanks, unless that would leave more than a `share` of a page empty.
#let unbroken(body, share: 1 / 3) = layout(size => {
  block(breakable: measure(body, width: size.width).height > share * size.height, body)
})

#let task(exercise, picture: 70mm) = {
  heading(exercise.title)
  if exercise.description != "" { par(exercise.description) }
  heading(level: 2, data.words.input)
  given(exercise, picture)
  if exercise.steps.len() > 0 and not data.compact { heading(level: 2, data.words.working) }
  for entry in exercise.steps { unbroken(step(entry, data.colours)) }
  let boxes = exercise.results.map(halves => if halves.len() == 1 { answers(halves.first()) } else {
    grid(columns: 2, column-gutter: 6mm, ..halves.map(answers))
  })
  let results = if boxes.len() > 0 { heading(level: 2, data.words.results) + abreast(boxes) }
  if data.compact { results } else { block(above: 1.5em, unbroken(results, share: 0.8)) }
}

// The sketch gives way first, and then everything shrinks. What would become too small to write in takes more pages.
#let one-page(body, exercise) = layout(size => {
  let height(content) = measure(block(width: size.width, content)).height
  let forms = (70mm, 58mm, 46mm).map(picture => body + task(exercise, picture: picture))
  let whole = forms.find(form => height(form) <= size.height)
  if whole != none { return whole }
  let shortest = forms.sorted(key: height).first()
  let factor = 0.99 * size.height / height(shortest)
  if factor < 0.6 { return forms.first() }
  scale(factor * 100%, origin: top + left, reflow: true, block(width: size.width, shortest))
})

#for sheet in data.sheets {
  let label = (data.words.kind, sheet.label).filter(part => part != "").join(" · ")
  let head = {
    strong(label)
    if data.words.name != "" [#h(1fr) #data.words.name: #box(width: 70mm, stroke: (bottom: 0.4pt))]
  }
  let paper(body) = page(
    paper: "a4",
    margin: (x: 18mm, y: if data.compact { 15mm } else { 20mm }),
    footer: context text(size: 8pt, fill: grey)[#label #h(1fr) #counter(page).display()],
    counter(page).update(1) + body,
  )
  if data.compact {
    for exercise in sheet.exercises { paper(one-page(head, exercise)) }
  } else {
    paper(head + sheet.exercises.map(task).join())
  }
}
