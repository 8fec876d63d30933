// A fractal from a generator of your own: von Koch's curve, with a peak as steep as you like.
import "standoff/generators" as generators;

let slope = input("slope", 60.deg);

// Four pieces, each 1 / (2 + 2 cos slope) of the side.
let exact = ln(4) / ln(2 + 2 * cos(slope));

let s = study("fractal-figure");
s.set("generator", |ratio, pieces| generators::walk([0.deg, slope, -slope, 0.deg]));
s.set("dimension", exact);
s.set("depth", input("depth", 4));
let result = s.run();

publish_title(`Koch island with peaks of ${slope.show("deg")}`);
publish_metric("exact_dimension", exact);
publish_metric("measured_dimension", result.metric("measured_dimension"));
publish(result.map());
