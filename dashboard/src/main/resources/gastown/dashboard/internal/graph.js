'use strict';

/** Draws the beads that block one another, each to the right of those that it needs. Nothing if none does. */
function drawGraph(beads) {
  const WIDTH = 200, HEIGHT = 26, ACROSS = 250, DOWN = 34, LETTERS = 28;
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

  const lines = edges.map(([from, to]) => {
    const end = corner(to), start = corner(from), middle = end.x - (ACROSS - WIDTH) / 2;
    const [y1, y2] = [start.y + HEIGHT / 2, end.y + HEIGHT / 2];
    return shape('path', {d: `M${start.x + WIDTH} ${y1} C${middle} ${y1} ${middle} ${y2} ${end.x} ${y2} m-6 -4 l6 4 l-6 4`});
  });
  const boxes = [...places.keys()].map(id => {
    const bead = byId.get(id), {x, y} = corner(id), letters = [...bead.title];
    return shape('g', {'data-state': bead.stage},
      shape('title', {}, `${id}: ${bead.title} (${bead.stage.replace('_', ' ')})`),
      shape('rect', {x, y, width: WIDTH, height: HEIGHT, rx: 5}),
      shape('text', {x: x + 8, y: y + 17}, letters.slice(0, LETTERS).join('') + (letters.length > LETTERS ? '…' : '')));
  });
  const size = {width: nextRow.length * ACROSS, height: Math.max(...nextRow.filter(Boolean)) * DOWN};
  return shape('svg', {...size, role: 'img', 'aria-label': 'Dependencies between beads'}, ...lines, ...boxes);
}
