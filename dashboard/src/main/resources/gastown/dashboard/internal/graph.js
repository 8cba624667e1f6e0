'use strict';

/** Draws the beads that block one another, each to the right of those that it needs. Nothing if none does. */
function drawGraph(beads) {
  const WIDTH = 200, HEIGHT = 26, GAP = 50, ACROSS = WIDTH + GAP, DOWN = 36;
  const shape = (name, attributes, ...children) => {
    const node = document.createElementNS('http://www.w3.org/2000/svg', name);
    Object.entries(attributes).forEach(([key, value]) => node.setAttribute(key, value));
    node.append(...children);
    return node;
  };

  const byId = new Map(beads.map(bead => [bead.id, bead]));
  const edges = beads.flatMap(bead => bead.needs.filter(id => byId.has(id)).map(id => [id, bead.id]));
  if (edges.length === 0) return null;

  const places = new Map();
  const nextRow = [];
  const placeOf = id => {
    if (!places.has(id)) {
      places.set(id, {column: 0, row: 0}); // An import may have brought a cycle.
      const before = byId.get(id).needs.filter(other => byId.has(other)).map(placeOf);
      const column = Math.max(-1, ...before.map(place => place.column)) + 1;
      const row = Math.max(nextRow[column] ?? 0, before[0]?.row ?? 0);
      nextRow[column] = row + 1;
      places.set(id, {column, row});
    }
    return places.get(id);
  };
  const corner = id => ({x: placeOf(id).column * ACROSS + 1, y: placeOf(id).row * DOWN + 1});

  const bend = (x, from, to) => `C${x + GAP / 2} ${from} ${x + GAP / 2} ${to} ${x + GAP} ${to}`;
  const lines = edges.map(([from, to]) => {
    const end = corner(to), start = corner(from), x = start.x + WIDTH;
    const [y1, y2] = [start.y + HEIGHT / 2, end.y + HEIGHT / 2];
    // One that skips a column runs between two rows, where it cannot be taken for a box's own.
    const lane = start.y + (HEIGHT + DOWN) / 2;
    const way = end.x - x > GAP ? `${bend(x, y1, lane)} H${end.x - GAP} ${bend(end.x - GAP, lane, y2)}` : bend(end.x - GAP, y1, y2);
    return shape('path', {d: `M${x} ${y1} ${way} m-6 -4 l6 4 l-6 4`});
  });
  const boxes = [...places.keys()].map(id => {
    const bead = byId.get(id), box = {...corner(id), width: WIDTH, height: HEIGHT};
    return shape('g', {'data-state': bead.stage},
      shape('title', {}, `${id}: ${bead.title} (${bead.stage.replace('_', ' ')})`),
      shape('rect', {...box, rx: 5}),
      shape('foreignObject', box, Object.assign(document.createElement('div'), {className: 'label', textContent: bead.title})));
  });
  const size = {width: nextRow.length * ACROSS, height: Math.max(...nextRow.filter(Boolean)) * DOWN};
  return shape('svg', {...size, role: 'img', 'aria-label': 'Dependencies between beads'}, ...lines, ...boxes);
}
