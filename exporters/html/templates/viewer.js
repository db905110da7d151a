
"use strict";
// The viewer of a diagram: it turns pages, pans, zooms, searches and highlights.
// It needs only a figure made by the macro Diagram, and the words of html/words.py.

const ZOOM_STEP = 1.4;
const SMALLEST_SCALE = 0.5;
const LARGEST_SCALE = 10;
// A pointer that moves by fewer pixels than this makes a click, and not a drag.
const DRAG_THRESHOLD = 4;
const MOST_PAGE_NUMBERS = 12;

function addElement(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addSearchBox(parent, label) {
  return addElement(parent, "input", { type: "search", placeholder: label, ariaLabel: label });
}

// Fills the slots of a template such as "Found: {number}."
function fillSlots(template, values) {
  return template.replace(/\{(\w+)\}/g, (slot, name) => values[name]);
}

class DiagramViewer {
  // `hint` is a sentence that follows the usual help. `onMark` is called when the marks change.
  constructor(figure, words, { hint = "", onMark = () => {} } = {}) {
    Object.assign(this, { figure, words, hint, onMark });
    this.frame = figure.querySelector(".pages");
    this.pages = [...figure.querySelectorAll(".page")];
    this.shapes = [...this.frame.querySelectorAll("g[data-name], g[data-sets]")];
    this.addControls(figure.querySelector(".bar"));
    this.listenToPointer();
    this.clearMarks();
    const firstMarkedPage = this.pages.findIndex((page) => page.querySelector(".marked"));
    this.showPage(Math.max(firstMarkedPage, 0));
  }

  addControls(bar) {
    const words = this.words;
    this.searchBox = addSearchBox(bar, words.find);
    this.searchBox.oninput = () => this.search();
    this.searchBox.onkeydown = (event) => {
      if (event.key === "Enter") this.showNextMarkedPage();
    };
    this.pagePicker = addElement(bar, "select", { ariaLabel: words.page, hidden: this.pages.length < 2 });
    this.pages.forEach(() => addElement(this.pagePicker, "option"));
    this.pagePicker.onchange = () => this.showPage(this.pagePicker.selectedIndex);
    const addButton = (textContent, ariaLabel, onclick) =>
      addElement(bar, "button", { textContent, ariaLabel, title: ariaLabel, onclick });
    addButton("+", words.zoomIn, () => this.zoom(ZOOM_STEP));
    addButton("−", words.zoomOut, () => this.zoom(1 / ZOOM_STEP));
    addButton(words.fit, words.fitLabel, () => this.moveTo(0, 0, 1));
    this.nextButton = addButton(words.next, words.nextLabel, () => this.showNextMarkedPage());
    this.clearButton = addButton(words.clear, words.clearLabel, () => this.clearMarks());
    this.status = Object.assign(document.createElement("p"), { className: "note status", role: "status" });
    bar.after(this.status);
  }

  listenToPointer() {
    let dragOrigin = null;
    let isDragged = false;
    this.frame.onpointerdown = (event) => {
      dragOrigin = { x: event.clientX - this.x, y: event.clientY - this.y };
      isDragged = false;
    };
    this.frame.onpointermove = (event) => {
      if (!dragOrigin || !event.buttons) return;
      const [x, y] = [event.clientX - dragOrigin.x, event.clientY - dragOrigin.y];
      isDragged ||= Math.hypot(x - this.x, y - this.y) > DRAG_THRESHOLD;
      if (isDragged) this.moveTo(x, y, this.scale);
    };
    this.frame.onclick = (event) => {
      const link = event.target.closest("[data-page]");
      if (link && !isDragged) this.showPage(Number(link.dataset.page));
      dragOrigin = null;
    };
    const onWheel = (event) => {
      // Without Ctrl, the wheel scrolls the report as usual.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const box = this.frame.getBoundingClientRect();
      this.zoom(Math.exp(-event.deltaY / 300), event.clientX - box.left, event.clientY - box.top);
    };
    this.frame.addEventListener("wheel", onWheel, { passive: false });
  }

  showPage(index) {
    this.pages.forEach((page, i) => page.classList.toggle("current", i === index));
    this.pagePicker.selectedIndex = index;
    this.moveTo(0, 0, 1);
  }

  showNextMarkedPage() {
    const next = this.markedPages.find((i) => i > this.pagePicker.selectedIndex) ?? this.markedPages[0];
    if (next !== undefined) this.showPage(next);
  }

  moveTo(x, y, scale) {
    Object.assign(this, { x, y, scale });
    this.pages[this.pagePicker.selectedIndex].style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }

  // The point (x, y) of the frame stays where it is.
  zoom(factor, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2) {
    const ratio = Math.min(Math.max(this.scale * factor, SMALLEST_SCALE), LARGEST_SCALE) / this.scale;
    this.moveTo(x - (x - this.x) * ratio, y - (y - this.y) * ratio, this.scale * ratio);
  }

  // Marks the shapes with this exact name, or else those whose tooltip contains the text.
  search() {
    const text = this.searchBox.value.trim().toLowerCase();
    if (!text) return this.mark([], "found", "");
    const hasName = (shape) => shape.dataset.name?.toLowerCase() === text;
    const hasText = (shape) => shape.querySelector("title")?.textContent.toLowerCase().includes(text);
    const named = this.shapes.filter(hasName);
    const matches = named.length ? named : this.shapes.filter(hasText);
    this.mark(matches, "found", fillSlots(this.words.found, { number: matches.length }));
  }

  // Highlights the events. If they are a traced cut set, it also highlights the gates that they
  // cause: `data-sets` of a gate is a hexadecimal number with one bit for each traced set.
  highlight(events, setIndex) {
    const isTraced = setIndex !== undefined;
    const eventShapes = this.shapes.filter((shape) => events.includes(shape.dataset.name));
    const bit = isTraced ? 1n << BigInt(setIndex) : 0n;
    const gateShapes = this.shapes.filter((shape) => BigInt("0x" + (shape.dataset.sets ?? "0")) & bit);
    const template = isTraced ? this.words.eventsAndGates : this.words.events;
    const sentences = [fillSlots(template, { events: events.join(" ") })];
    const missing = events.filter((name) => !eventShapes.some((shape) => shape.dataset.name === name));
    if (missing.length) sentences.push(fillSlots(this.words.notShown, { events: missing.join(" ") }));
    this.mark([...eventShapes, ...gateShapes], "lit", sentences.join(" "));
  }

  clearMarks() {
    this.mark([], "lit", "");
  }

  // Replaces the marks. `className` is "lit" for a highlight, and "found" for a search.
  mark(shapes, className, message) {
    this.onMark();
    for (const shape of this.shapes) shape.classList.remove("lit", "found");
    for (const shape of shapes) shape.classList.add(className);
    if (className !== "found") this.searchBox.value = "";
    this.figure.classList.toggle("lighting", shapes.length > 0);
    this.markedPages = this.pages.flatMap((page, i) => (page.querySelector(".lit, .found, .marked") ? [i] : []));
    this.pages.forEach((page, i) => {
      const dot = this.markedPages.includes(i) ? "● " : "";
      this.pagePicker.options[i].text = `${dot}${i + 1}. ${page.dataset.title}`;
    });
    const sentences = message ? [message] : [this.words.help, this.hint];
    if (shapes.length) sentences.push(this.markedPagesSentence());
    this.status.textContent = sentences.join(" ");
    this.nextButton.hidden = this.markedPages.length < 2;
    this.clearButton.hidden = !message;
    if (shapes.length) this.showPage(this.pages.indexOf(shapes[0].closest(".page")));
  }

  markedPagesSentence() {
    const numbers = this.markedPages.slice(0, MOST_PAGE_NUMBERS).map((i) => i + 1);
    if (this.markedPages.length > MOST_PAGE_NUMBERS) numbers.push("…");
    return fillSlots(this.words.markedOn, { pages: numbers.join(", ") });
  }
}
