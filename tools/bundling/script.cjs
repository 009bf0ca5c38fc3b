// Copied into dist/, where it starts each bundled program. Node 20 keeps no compiled code between
// runs, and compiling a bundle anew costs as much as a small job.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

/**
 * Compiles `NAME.script.js`. Its code cache is only a saving: V8 compiles the source if there is none
 * for this Node, or if it was made under other flags.
 */
exports.compile = (name) => {
  const filename = join(__dirname, `${name}.script.js`);
  const build = [process.version, process.versions.v8, process.platform, process.arch].join('-');
  const cache = join(__dirname, `${name}.${build}.cache`);
  const source = readFileSync(filename, 'latin1');
  const script = new Script(source, { filename, cachedData: readIfThere(cache) });
  return { filename, cache, script };
};

/** Runs what `compile` gave, and gives its exports. */
exports.run = ({ filename, script }) => {
  const program = { exports: {} };
  // A script has neither `import.meta` nor `import()` of its own.
  const url = pathToFileURL(filename).href;
  const meta = {
    url,
    import: (specifier) => import(specifier),
    resolve: (specifier) => new URL(`resolved/${specifier}.js`, url).href,
    // Stands for `__dirname`, by which piscina alone finds a file.
    piscina: join(__dirname, 'piscina'),
  };
  script.runInThisContext()(program, require, meta);
  return program.exports;
};

function readIfThere(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}
