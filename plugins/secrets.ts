const SECRET_NAME = /^\.(env.*|git|hg|svn|ssh|aws|npmrc|netrc|yarnrc\.yml)[. ]*$/i
const KEY_FILE = /(\.(pem|key|p12|pfx|p8|ppk|jks|keystore)|^id_(rsa|dsa|ecdsa|ed25519))$/i

/** Of a file or a folder. */
export const isSecretName = (name: string): boolean => SECRET_NAME.test(name)

export const isKeyName = (name: string): boolean => KEY_FILE.test(name)
