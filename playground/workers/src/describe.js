export const describe = (number, square) => `${number} squared is ${square}`
