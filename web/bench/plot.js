const COLOURS = ['#0072b2', '#d55e00'];
const [COLUMNS, WIDTH, HEIGHT, GAP] = [3, 230, 130, 52];
const [SECONDS, LEAST_DB, MOST_DB] = [12, 10, 50];

const text = (x, y, anchor, words, colour = '#333') =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${words}</text>`;

function panel({ title, lines }) {
  const x = (time) => ((WIDTH * Math.min(time, SECONDS)) / SECONDS).toFixed(1);
  const y = (db) =>
    (
      (HEIGHT * (MOST_DB - Math.min(Math.max(db, LEAST_DB), MOST_DB))) /
      (MOST_DB - LEAST_DB)
    ).toFixed(1);
  const parts = [text(0, -8, 'start', title)];
  for (let db = LEAST_DB; db <= MOST_DB; db += 10)
    parts.push(
      `<path stroke="#ddd" d="M0 ${y(db)}h${WIDTH}"/>`,
      text(-5, Number(y(db)) + 4, 'end', db),
    );
  for (let time = 0; time <= SECONDS; time += 3)
    parts.push(text(x(time), HEIGHT + 15, 'middle', `${time} s`));
  Object.values(lines).forEach((points, i) => {
    const steps = points
      .filter(([time]) => time < SECONDS)
      .map(([time, db]) => `H${x(time)}V${y(db)}`);
    parts.push(
      `<path fill="none" stroke="${COLOURS[i]}" stroke-width="2" d="M0 ${HEIGHT}${steps.join('')}H${WIDTH}"/>`,
    );
  });
  return parts.join('');
}

/** Each panel has a `title`, and by name `lines` of seconds and decibels. */
export function plot(panels) {
  const [width, height] = [
    COLUMNS * (WIDTH + GAP),
    Math.ceil(panels.length / COLUMNS) * (HEIGHT + GAP) + 36,
  ];
  const placeOf = (i) =>
    `${34 + (i % COLUMNS) * (WIDTH + GAP)} ${58 + Math.floor(i / COLUMNS) * (HEIGHT + GAP)}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(34, 20, 'start', 'PSNR against the source in dB, at 1.6 Mbit/s and 150 ms'),
    ...Object.keys(panels[0].lines).map((name, i) =>
      text(width - 200 + 60 * i, 20, 'start', name, COLOURS[i]),
    ),
    ...panels.map((own, i) => `<g transform="translate(${placeOf(i)})">${panel(own)}</g>`),
    '</svg>\n',
  ].join('\n');
}
