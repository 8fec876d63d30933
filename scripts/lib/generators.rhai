// Helpers for the generators of fractal figures. A piece is [x0, y0, x1, y1], on a side that runs
// from (0, 0) to (1, 0).

/// The pieces that join a list of `[x, y]` points in order.
fn through(points) {
    let pieces = [];
    for i in 1..points.len() {
        pieces.push(points[i - 1] + points[i]);
    }
    pieces
}

/// The pieces of a walk in equal steps, one for each of a list of headings, scaled to end at (1, 0).
fn walk(headings) {
    let across = sum(headings.map(|heading| cos(heading)));
    let rise = sum(headings.map(|heading| sin(heading)));
    if across <= 0 || abs(rise) > 1e-9 {
        throw "the walk must end level with its start, and to its right";
    }
    let points = [[0, 0]];
    for heading in headings {
        let last = points[-1];
        points.push([last[0] + cos(heading) / across, last[1] + sin(heading) / across]);
    }
    through(points)
}
