// One page for each step, as tall as it needs to be, for the window to show.
#import "steps.typ": screen, step

#let pane(data) = {
  set page(width: data.width * 1pt, height: auto, margin: (x: data.size * 0.8pt, y: data.size * 0.6pt), fill: none)
  set text(size: data.size * 1pt, fill: rgb(data.colours.text), lang: data.language)
  data.steps.map(entry => step(entry, data.colours, medium: screen)).join(pagebreak())
}
