import { createPython } from "/taipan/taipan.js";

// Code that a test injects is exempt from the page's policy until its first wait, so Python starts from a timer.
window.start = async (options = {}) => {
  window.output = "";
  await new Promise((resolve) => setTimeout(resolve));
  window.python = await createPython({ stdout: (text) => (window.output += text), ...options });
};
window.attempt = (method, code, options) =>
  new Promise((resolve) => setTimeout(resolve))
    .then(() => window.python[method](code, options))
    .catch((error) => `${error.type ?? error.name}: ${error.message}`);
