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

#for sheet in data.sheets {
  let label = (data.words.kind, sheet.label).filter(part => part != "").join(" · ")
  page(paper: "a4", margin: (x: 18mm, y: 20mm), footer: context text(size: 8pt, fill: grey)[#label #h(1fr) #counter(page).display()], {
    counter(page).update(1)
    strong(label)
    if data.words.name != "" [#h(1fr) #data.words.name: #box(width: 70mm, stroke: (bottom: 0.4pt))]
    for exercise in sheet.exercises {
      heading(exercise.title)
      if exercise.description != "" { par(exercise.description) }
      heading(level: 2, data.words.input)
      facts(exercise.choices, grey)
      for entry in exercise.inputs { results(entry) }
      if exercise.figure != "" { align(center, image(bytes(exercise.figure), format: "svg", width: 85%)) }
      if exercise.steps.len() > 0 { heading(level: 2, data.words.working) }
      for entry in exercise.steps { step(entry, data.colours) }
      heading(level: 2, data.words.results)
      for entry in exercise.results { results(entry) }
    }
  })
}
