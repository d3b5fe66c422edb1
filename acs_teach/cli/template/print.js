// bqplot draws in pixels, and does not draw again for paper. Let each figure scale to its new box.
addEventListener("beforeprint", () => {
  for (const svg of document.querySelectorAll("svg.svg-figure")) {
    const width = parseFloat(svg.style.width || svg.getAttribute("width")) || svg.clientWidth;
    const height = parseFloat(svg.style.height || svg.getAttribute("height")) || svg.clientHeight;
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  }
});
addEventListener("afterprint", () => {
  for (const svg of document.querySelectorAll("svg.svg-figure")) svg.removeAttribute("viewBox");
});
