module.exports = require('./load.cjs')('../../plugins/index.js')
