// Short texts on the 3D view, none of which covers another.
const HEIGHT = 17;
const FONT = getComputedStyle(document.body).fontFamily;

export class Labels {
  constructor(pen) {
    this.pen = pen;
    this.taken = [];
    Object.assign(pen, { font: `600 11px ${FONT}`, textAlign: "center", textBaseline: "middle" });
  }

  widthOf(text) {
    return this.pen.measureText(text).width + 9;
  }

  /** Keeps texts off a box around this middle. */
  reserve([x, y], width, height = HEIGHT) {
    this.taken.push([x, y, width, height]);
  }

  /** At the first of these middles that has room, if any has. */
  write(text, places, colour, background = "#ffffffe6") {
    const { pen } = this, width = this.widthOf(text);
    const isFree = ([x, y]) => !this.taken.some(([u, v, w, h]) => 2 * Math.abs(x - u) < width + w && 2 * Math.abs(y - v) < HEIGHT + h);
    const place = places.find(isFree);
    if (!place) return;
    this.reserve(place, width);
    pen.beginPath();
    pen.roundRect(place[0] - width / 2, place[1] - HEIGHT / 2, width, HEIGHT, 4);
    pen.fillStyle = background;
    pen.fill();
    pen.fillStyle = colour;
    pen.fillText(text, place[0], place[1] + 0.5);
  }
}
