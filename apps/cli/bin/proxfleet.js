#!/usr/bin/env node
// CommonJS, which starts sooner than a module.
require('../../../dist/cli.cjs');
