// Makes HTML elements for the other scripts.

/** Return a new element with these properties, such as `className` and `textContent`. */
export function createElement(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}
