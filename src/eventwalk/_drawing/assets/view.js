// The picture: panning, zooming, following a node, and marking nodes and arrows.

const view = (() => {
  const [frame, svg] = [byId("picture"), byId("picture").querySelector("svg")];
  const layer = svg.querySelector("g");
  const shapes = data.names.map((_, node) => byId(`node-${node}`));
  const { width, height } = svg.viewBox.baseVal;
  const shift = layer.transform.baseVal.consolidate().matrix;
  const boxes = shapes.map((shape) => shape.firstElementChild.getBBox());
  const places = boxes.map((box) => [box.x + box.width / 2 + shift.e, box.y + box.height / 2 + shift.f]);
  // Scales are in pixels a point. A label has 11 points, and a diagram's small print 9.
  const [READABLE, LEAST_READABLE, LARGEST_FIT] = [1.05, 0.7, 1.7];
  const [MOST_NAMES, DRAG, FINGER, MARK] = [150, 6, 24, 13];

  // An arrow may be drawn in several pieces, and an edge stands for two arrows.
  const arrows = new Map();
  for (const piece of svg.querySelectorAll("g[class*='arrow-']")) {
    for (const name of piece.classList) {
      if (name.startsWith("arrow-")) arrows.set(name.slice(6), [...(arrows.get(name.slice(6)) ?? []), piece]);
    }
  }
  const names = layer.appendChild(document.createElementNS(svg.namespaceURI, "g"));
  let [x, y, scale] = [width / 2, height / 2, 1];
  let [focus, following, untouched, marks] = [data.start, true, true, new Map()];

  const fitting = () => Math.min(frame.clientWidth / width, frame.clientHeight / height, LARGEST_FIT);
  const distance = ([a, b], [c, d]) => Math.hypot(a - c, b - d);
  const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
  const isWithin = ([a, b], margin) =>
    Math.abs(a - x) * scale < frame.clientWidth / 2 - margin && Math.abs(b - y) * scale < frame.clientHeight / 2 - margin;

  function render() {
    scale = clamp(scale, fitting() / 1.5, data.unlabelled ? 400 : 6);
    [x, y] = [clamp(x, 0, width), clamp(y, 0, height)];
    const [across, down] = [frame.clientWidth / scale, frame.clientHeight / scale];
    svg.setAttribute("viewBox", `${x - across / 2} ${y - down / 2} ${across} ${down}`);
    if (data.unlabelled) nameMarks();
  }

  // Marks grow only so far, so that crowded ones part. When few are in view, they get their names.
  function nameMarks() {
    const widest = boxes.reduce((most, box) => Math.max(most, box.width), 0);
    const shrink = Math.min(1, MARK / widest / scale).toPrecision(2);
    if (svg.style.getPropertyValue("--shrink") !== shrink) svg.style.setProperty("--shrink", shrink);
    const seen = [...places.keys()].filter((node) => isWithin(places[node], 0));
    const named = [];
    for (const node of seen.length > MOST_NAMES ? [] : seen.sort((a, b) => (b === focus) - (a === focus))) {
      const isClear = (other) => [110, 15].some((gap, axis) => Math.abs(places[node][axis] - places[other][axis]) * scale > gap);
      if (named.every(isClear)) named.push(node);
    }
    names.replaceChildren(
      ...named.map((node) => {
        const text = document.createElementNS(svg.namespaceURI, "text");
        const [a, b] = places[node];
        text.setAttribute("transform", `translate(${a - shift.e} ${b - shift.f}) scale(${1 / scale}) translate(11 -7)`);
        text.textContent = model.caption(node);
        return text;
      }),
    );
  }

  function fit() {
    [x, y, scale] = [width / 2, height / 2, fitting()];
    render();
  }

  // Near enough to read the labels, or to tell a mark from those around it.
  function find() {
    const apart = places.map((place) => distance(place, places[focus])).filter(Boolean).sort((a, b) => a - b);
    const near = data.unlabelled ? 110 / (apart[Math.min(3, apart.length - 1)] ?? 1) : READABLE;
    [scale, following] = [Math.max(near, fitting()), true];
    centre();
  }

  // On the node in focus, as far as that shows no more empty margin than it must.
  function centre() {
    const within = (place, size, shown) => clamp(place, Math.min(shown / 2, size / 2), Math.max(size - shown / 2, size / 2));
    x = within(places[focus][0], width, (frame.clientWidth - 60) / scale);
    y = within(places[focus][1], height, (frame.clientHeight - 60) / scale);
    render();
  }

  function begin() {
    fit();
    if (!data.unlabelled && fitting() < LEAST_READABLE) find();
  }

  // The view moves when the node nears its edge, or one of the others is cut off.
  function follow(node, others = []) {
    if (node === focus) return;
    focus = node;
    const margin = Math.min(frame.clientWidth, frame.clientHeight) / 5;
    const isSeen = isWithin(places[node], margin) && others.every((other) => isWithin(places[other], margin / 2));
    if (following && scale > 1.01 * fitting() && !isSeen) centre();
  }

  function placeOf({ clientX, clientY }) {
    const box = frame.getBoundingClientRect();
    return [x + (clientX - box.left - box.width / 2) / scale, y + (clientY - box.top - box.height / 2) / scale];
  }

  function zoom(factor, event) {
    const before = event && placeOf(event);
    [scale, untouched] = [scale * factor, false];
    render();
    if (!event) return;
    const after = placeOf(event);
    [x, y] = [x + before[0] - after[0], y + before[1] - after[1]];
    render();
  }

  function pan(right, down) {
    [x, y, following, untouched] = [x - right / scale, y - down / scale, false, false];
    render();
  }

  // Takes pairs of a shape and a class, in place of those of the last call.
  function mark(pairs) {
    const wanted = new Map();
    for (const [shape, name] of pairs) wanted.set(shape, [...(wanted.get(shape) ?? []), name]);
    for (const shape of new Set([...marks.keys(), ...wanted.keys()])) {
      const [before, after] = [marks.get(shape) ?? [], wanted.get(shape) ?? []];
      if (String(before) === String(after)) continue;
      shape.classList.remove(...before);
      shape.classList.add(...after);
    }
    marks = wanted;
  }

  const pointers = new Map();
  let travel = 0;
  frame.addEventListener("pointerdown", (event) => {
    if (!pointers.size) travel = 0;
    if (event.button === 0) pointers.set(event.pointerId, event);
  });
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => pointers.delete(event.pointerId));
  addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const spot = (each) => [each.clientX, each.clientY];
    const other = [...pointers.values()].find((each) => each !== last);
    pointers.set(event.pointerId, event);
    if ((travel += distance(spot(event), spot(last))) < DRAG) return;
    if (!other) return pan(event.clientX - last.clientX, event.clientY - last.clientY);
    zoom(distance(spot(event), spot(other)) / (distance(spot(last), spot(other)) || 1), other);
  });
  frame.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(1.002 ** -clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200), event);
  });

  // A mark is smaller than a finger, so a click also takes the nodes near it, the nearest first.
  frame.addEventListener("click", (event) => {
    if (travel >= DRAG) return;
    const hit = shapes.indexOf(event.target.closest(".node"));
    const away = (node) => (node === hit ? 0 : distance(places[node], placeOf(event)) * scale);
    const near = [...places.keys()].filter((node) => node === hit || (away(node) < FINGER && (hit < 0 || data.unlabelled)));
    mode.pick(near.sort((a, b) => away(a) - away(b)), event.target.closest("g"));
  });

  onClicks({
    "zoom-in": () => zoom(1.5),
    "zoom-out": () => zoom(1 / 1.5),
    fit: () => ((untouched = false), fit()),
    find: () => ((untouched = false), find()),
  });
  frame.classList.toggle("unlabelled", Boolean(data.unlabelled));
  names.classList.add("names");
  new ResizeObserver(() => (untouched ? begin() : render())).observe(frame);

  const resumeFollowing = () => (following = true);
  return { shapes, pieces: (arrow) => arrows.get(String(arrow)) ?? [], mark, follow, resumeFollowing, pan, begin };
})();
