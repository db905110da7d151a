
// Sorts and filters the tables, and links their rows to the diagrams. It follows viewer.js.
// The report can be read without either script.

const words = JSON.parse(document.body.dataset.words);
const collator = new Intl.Collator(undefined, { numeric: true });
const MOST_ROWS_WITHOUT_FILTER = 10;

// Lets the keyboard use an element as a button. A real button in a table's header would print
// blank where the header repeats on later pages.
function makeClickable(element, title, onclick) {
  Object.assign(element, { tabIndex: 0, title, onclick });
  element.onkeydown = (event) => {
    if (event.key === "Enter") element.click();
  };
}

function sortBy(table, header) {
  const column = header.cellIndex;
  const rows = [...table.tBodies[0].rows];
  const isNumeric = rows.some((row) => "value" in row.cells[column].dataset);
  const previousOrder = header.getAttribute("aria-sort");
  // Figures start with the largest. Texts, and the ranks in the first column, start ascending.
  const isDescending = previousOrder ? previousOrder === "ascending" : isNumeric && column > 0;
  const sign = isDescending ? -1 : 1;
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
  rows.sort((first, second) => {
    const [a, b] = [first.cells[column], second.cells[column]];
    if (!isNumeric) return sign * collator.compare(a.textContent, b.textContent);
    const [x, y] = [Number(a.dataset.value), Number(b.dataset.value)];
    // A cell without a number goes last in both orders.
    return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : sign * Math.sign(x - y);
  });
  table.tBodies[0].append(...rows);
}

function addFilter(bar, rows) {
  const counter = addElement(bar, "span", { className: "count" });
  const texts = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
  addSearchBox(bar, words.filter).oninput = (event) => {
    const terms = event.target.value.toLowerCase().split(/\s+/).filter(Boolean);
    rows.forEach((row, i) => (row.hidden = !terms.every((term) => texts[i].includes(term))));
    const shown = rows.filter((row) => !row.hidden).length;
    counter.textContent = terms.length ? fillSlots(words.filtered, { shown, total: rows.length }) : "";
  };
}

function addTableControls(figure) {
  const table = figure.querySelector("table");
  const rows = [...table.tBodies[0].rows];
  for (const header of table.tHead.rows[0].cells) {
    makeClickable(header, words.sort, () => sortBy(table, header));
  }
  if (rows.length > MOST_ROWS_WITHOUT_FILTER) addFilter(figure.querySelector(".bar"), rows);
}

// A click on a row highlights its events in the diagram, and a second click clears them.
function addViewer(figure) {
  const rows = [...document.querySelectorAll(`tr[data-tree="${figure.id}"]`)];
  const viewer = new DiagramViewer(figure, words, {
    hint: rows.length ? words.rowHint : "",
    onMark: () => rows.forEach((row) => row.classList.remove("chosen")),
  });
  for (const row of rows) {
    makeClickable(row, words.showInTree, () => {
      if (row.classList.contains("chosen")) return viewer.clearMarks();
      viewer.highlight(JSON.parse(row.dataset.events), row.dataset.bit);
      row.classList.add("chosen");
      figure.scrollIntoView({ block: "nearest" });
    });
  }
}

document.body.classList.add("live");
document.querySelectorAll(".tree").forEach(addViewer);
document.querySelectorAll(".table").forEach(addTableControls);
