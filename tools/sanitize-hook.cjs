// Loaded into each process and thread of sanitize.js, so that they open its addon for the usual one.
const { dlopen } = process;

process.dlopen = (module, path, ...flags) => {
  const name = /\/addon\/(native[\w-]*\.node)$/.exec(path)?.[1];
  return dlopen(module, name ? `${process.env.SANITIZED_ADDON}/${name}` : path, ...flags);
};
