const IMAGES = 'apng avif bmp cur gif heic heif ico jfif jpeg jpg jxl pjp pjpeg png svg tif tiff webp'
const FONTS = 'eot otf ttc ttf woff woff2'
const MEDIA = 'aac flac m4a m4v mov mp3 mp4 oga ogg ogv opus vtt wav webm'
const OTHERS = 'pdf webmanifest'

/** An import of a file with one of these extensions, in any letter case, gives its URL. */
export const ASSET_EXTENSIONS: readonly string[] = [IMAGES, FONTS, MEDIA, OTHERS]
  .flatMap(list => list.split(' '))
  .map(name => `.${name}`)
