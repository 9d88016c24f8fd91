/**
 * The functions that linked code calls. Each chunk gets its own copy of those that it uses, so none keeps state.
 * They are written in ES2015, and refer to nothing but `HELPER_GLOBALS`.
 */
export const HELPERS = {
  /** A module that throws is forgotten, as in Node, and runs again when it is next required. */
  __commonJS: `(body, module) => () => {
  if (!module) {
    try {
      body.call((module = { exports: {} }).exports, module.exports, module);
    } catch (error) {
      module = void 0;
      throw error;
    }
  }
  return module.exports;
}`,

  /** An ES module runs once, and throws the same error ever after. */
  __once: `(body, failure) => () => {
  if (failure) throw failure[0];
  var run = body;
  body = void 0;
  try {
    run && run();
  } catch (error) {
    failure = [error];
    throw error;
  }
}`,

  /** Gives a wrapper's function the module's name, for stack traces and profiles. */
  __named: `(holder) => holder[Object.keys(holder)[0]]`,

  __namespace: `(getters, isRequired) => {
  var target = isRequired ? Object.defineProperty({}, "__esModule", { value: true }) : Object.create(null);
  if (!isRequired && typeof Symbol === "function") Object.defineProperty(target, Symbol.toStringTag, { value: "Module" });
  for (var key in getters) if (!isRequired || key !== "__esModule") Object.defineProperty(target, key, { get: getters[key], enumerable: true });
  return target;
}`,

  __reExport: `(target, source) => {
  if (Object(source) === source) Object.getOwnPropertyNames(source).forEach((key) => {
    if (key !== "default" && key !== "__esModule" && !Object.prototype.hasOwnProperty.call(target, key))
      Object.defineProperty(target, key, { get: () => source[key], enumerable: Object.prototype.propertyIsEnumerable.call(source, key) });
  });
}`,

  /** The namespace of a CommonJS module. It shares the prototype of the exports, so inherited ones are seen too. */
  __toESM: `(source, isNodeMode, needsDefault) => {
  var target = source == null ? {} : Object.create(Object.getPrototypeOf(source));
  var isDefault = isNodeMode || !source || !source.__esModule || needsDefault && !("default" in source);
  if (isDefault) Object.defineProperty(target, "default", { value: source, enumerable: true });
  if (Object(source) === source) Object.getOwnPropertyNames(source).forEach((key) => {
    if (!isDefault || key !== "default")
      Object.defineProperty(target, key, { get: () => source[key], enumerable: Object.prototype.propertyIsEnumerable.call(source, key) });
  });
  return target;
}`,

  /** A comma expression with no parenthesis to continue the line before, and whose value a minifier does not know. */
  __second: `(first, second) => second`,

  __later: `(task) => Promise.resolve().then(task)`,

  __importer: `(load) => (path) => Promise.resolve(path).then(load)`,

  __name: `(target, value) => {
  var own = Object.getOwnPropertyDescriptor(target, "name");
  return own && (own.writable || own.get) ? target : Object.defineProperty(target, "name", { value, configurable: true });
}`,

  __require: `typeof require !== "undefined" ? require : function(path) {
  if (typeof require !== "undefined") return require.apply(this, arguments);
  throw Object.assign(new Error('Cannot require "' + path + '": it is not in the bundle'), { code: "MODULE_NOT_FOUND" });
}`,

  /** Fetches a lazy chunk's files side by side, and runs it once its stylesheets apply. */
  __preload: `(load, base, scripts, styles, check) => {
  if (typeof document === "undefined") return load();
  var add = (path, rel) => {
    var href = new URL(path, base).href;
    var link = Array.from(document.querySelectorAll("link")).find((other) => other.href === href && other.rel === rel);
    if (link) return link.whenLoaded;
    link = Object.assign(document.createElement("link"), { rel, href });
    if (check) check(link);
    if (rel === "stylesheet") link.whenLoaded = new Promise((done, fail) => {
      link.onload = done;
      link.onerror = () => {
        link.remove();
        fail(new Error("Cannot load " + href));
      };
    });
    return document.head.appendChild(link).whenLoaded;
  };
  scripts.forEach((path) => add(path, "modulepreload"));
  return Promise.all(styles.map((path) => add(path, "stylesheet"))).then(load);
}`,

  /** A module whose preload fails its check cannot be imported either. */
  __checkLink: `(link) => {
  var nonce = document.querySelector("meta[property=csp-nonce]"), list = document.querySelector("meta[name=devsrv-integrity]");
  if (nonce) link.nonce = nonce.nonce || nonce.getAttribute("nonce");
  var found = list && Object.entries(JSON.parse(list.content)).find((entry) => decodeURIComponent(link.href).endsWith("/" + entry[0]));
  if (found) Object.assign(link, { integrity: found[1], crossOrigin: "anonymous" });
}`,

  /** Apps listen for this event to reload after a deploy has taken their chunks away. */
  __loadFailed: `(payload) => {
  if (typeof document === "undefined" || dispatchEvent(Object.assign(new Event("vite:preloadError", { cancelable: true }), { payload }))) throw payload;
}`,

  /**
   * Runs modules that wait, in the order that the language gives them. Each is `{ needs, body, awaits }`; a need that
   * never waits is a plain wrapper. The clock is shared, because one module's waiters may be in several chunks.
   */
  __evaluate: `(entry) => new Promise((resolve, reject) => {
  var clock = Symbol.for("devsrv.clock"), stack = [];
  var fail = (module, error) => {
    if (module.failure) return;
    module.failure = [error];
    module.listeners.forEach((listener) => listener.reject(error));
    module.waiters.forEach((waiter) => fail(waiter, error));
  };
  var settle = (module) => {
    module.turn = 0;
    module.listeners.forEach((listener) => listener.resolve());
  };
  var gather = (module, ready) => module.waiters.forEach((waiter) => {
    if (waiter.failure || waiter.root.failure || --waiter.pending) return;
    ready.push(waiter);
    if (!waiter.awaits) gather(waiter, ready);
  });
  var start = (module) => module.body().then(() => {
    if (module.failure) return;
    var ready = [];
    settle(module);
    gather(module, ready);
    ready.sort((a, b) => a.turn - b.turn).forEach((next) => {
      try {
        if (!next.failure) next.awaits ? start(next) : (next.body(), settle(next));
      } catch (error) {
        fail(next, error);
      }
    });
  }, (error) => fail(module, error));
  var visit = (module) => {
    if (module.failure) throw module.failure[0];
    if (module.waiters) return;
    Object.assign(module, { waiters: [], listeners: [], pending: 0 });
    var depth = module.low = stack.push(module);
    module.needs().forEach((need) => {
      if (typeof need === "function") return need();
      visit(need);
      if (need.root) visit(need = need.root);
      else module.low = Math.min(module.low, need.low);
      if (need.turn) module.pending++, need.waiters.push(module);
    });
    if (module.pending || module.awaits) module.turn = Object[clock] = (Object[clock] || 0) + 1;
    if (!module.pending) module.awaits ? start(module) : module.body();
    if (module.low === depth) stack.splice(depth - 1).forEach((member) => member.root = module);
  };
  try {
    visit(entry);
    visit(entry = entry.root);
  } catch (error) {
    stack.forEach((module) => module.failure = [error]);
    throw error;
  }
  entry.turn ? entry.listeners.push({ resolve, reject }) : resolve();
})`,

  /** What `import.meta` is where the format has none. */
  __importMeta: `{}`,
} as const

export type Helper = keyof typeof HELPERS

export const HELPER_GLOBALS: readonly string[] =
  'Array Error Event Math Object Promise Symbol URL dispatchEvent document exports module require undefined'.split(' ')
