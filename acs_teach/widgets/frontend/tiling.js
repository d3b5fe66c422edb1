// Where cells lie, as drawing/tilings.py draws them: in cell widths, right and down from the top left.
// `detail` is the pixels for a cell on the canvas that lights cells up, and `tall` a cell's height.
const squares = (rows, columns) => ({
  width: columns, height: rows, tall: 1, detail: 1, cursor: "", words: "",
  center: ([row, column]) => [column + 0.5, row + 0.5],
  cellAt: (x, y) => [Math.floor(y), Math.floor(x)],
  steps: (from, to) => Math.max(...to.map((end, i) => Math.abs(end - from[i]))),
  fill: (pen, [row, column]) => pen.fillRect(column, row, 1, 1),
});
const smooth = (rows, columns) => Math.max(2, Math.min(64, 900 / Math.max(rows, columns)));

const nodes = (rows, columns) => ({
  ...squares(rows, columns),
  detail: smooth(rows, columns),
  words: " with linked cells",
  fill(pen, [row, column]) {
    pen.beginPath();
    pen.arc(column + 0.5, row + 0.5, 0.48, 0, 2 * Math.PI);
    pen.fill();
  },
});

function hexagons(rows, columns) {
  const tall = 2 / Math.sqrt(3), pitch = 0.75 * tall;
  const corners = [[0, -2], [2, -1], [2, 1], [0, 2], [-2, 1], [-2, -1]];
  const polygon = `<polygon points="${corners.join(" ")}"/>`;
  const center = ([row, column]) => [column + 0.5 + (row & 1) / 2, tall / 2 + row * pitch];
  const within = (index, count) => Math.max(0, Math.min(count - 1, index));
  return {
    width: columns + (rows > 1) / 2, height: tall + (rows - 1) * pitch, tall, center,
    detail: smooth(rows, columns),
    cursor: `<svg class="acs-hexagon" aria-hidden="true" viewBox="-2 -2 4 4" preserveAspectRatio="none">${polygon}${polygon}</svg>`,
    words: " of hexagons, with odd rows shifted right",
    // A point lies in the hexagon whose center is nearest, in the row above it or the row below.
    cellAt(x, y) {
      const above = Math.floor((y - tall / 2) / pitch);
      const [a, b] = [above, above + 1].map((row) => within(row, rows))
        .map((row) => [row, within(Math.floor(x - (row & 1) / 2), columns)]);
      const away = (cell) => Math.hypot(center(cell)[0] - x, center(cell)[1] - y);
      return away(a) <= away(b) ? a : b;
    },
    steps(from, to) {
      const down = Math.abs(to[0] - from[0]), across = Math.abs(center(to)[0] - center(from)[0]);
      return Math.max(down, across + down / 2);
    },
    fill(pen, cell) {
      const [x, y] = center(cell);
      pen.beginPath();
      for (const [right, down] of corners) pen.lineTo(x + right / 4, y + (down * tall) / 4);
      pen.fill();
    },
  };
}

const TILINGS = { squares, nodes, hexagons };

