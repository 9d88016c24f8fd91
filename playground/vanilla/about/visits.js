// A classic script: what it declares is global.
var visits = Number(sessionStorage.visits ?? 0) + 1
sessionStorage.visits = visits
