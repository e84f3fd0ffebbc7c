// The browser's part of the page: its address, its files, its keys and its connection.
const glvar = {
  sent: 0,
  leaving: false,
  stopped: false,
  writes: [], // the times at which the address was lately written
  kept: null, // the address under which unapplied text is stored, once the page shows it

  // `bridge` is a model whose tags reach the page in Python.
  start(bridge) {
    this.bridge = bridge
    this.visit()
    addEventListener("hashchange", () => this.visit())
  },

  visit() {
    clearTimeout(this.timer)
    this.kept = null
    this.drafts = JSON.parse(sessionStorage.getItem(location.hash) ?? "{}")
    const form = Object.values(this.drafts).find((own) => own.form)?.form
    this.send("address", location.hash, form ?? "")
  },

  send(kind, ...data) {
    this.bridge.tags = [kind, ...data, ++this.sent]
  },

  // A browser drops all but 200 changes of the address in ten seconds, so the last one may wait.
  address(hash) {
    clearTimeout(this.timer)
    this.writes = this.writes.filter((time) => time > performance.now() - 1000)
    if (this.writes.length >= 10) {
      this.timer = setTimeout(() => this.address(hash), 100)
    } else if (hash != location.hash) {
      this.writes.push(performance.now())
      history.replaceState(null, "", hash)
      this.review()
    }
  },

  // Each field's model has, in its tags, the text that is applied and the form that it is in.
  findFields() {
    return [...Bokeh.index.all_views()]
      .filter((view) => view.model.css_classes?.includes("field"))
      .map(({model, shadow_el}) => ({model, root: shadow_el, box: shadow_el.querySelector(".bk-input")}))
  },

  // Marks each text that is not applied, and stores it in this tab, under the address.
  review() {
    if (this.kept === null) return
    const drafts = {}
    for (const {model, root, box} of this.fields) {
      root.querySelector(".unapplied")?.remove()
      if (box.value == model.tags[0]) continue
      const sent = box.value == model.value && !this.stopped
      drafts[model.name] = {text: box.value, form: model.tags[1], sent}
      root.querySelector(".bk-input-group")
        .insertAdjacentHTML("beforebegin", '<div class="unapplied">not applied</div>')
    }
    sessionStorage.removeItem(this.kept)
    this.kept = location.hash
    try {
      if (Object.keys(drafts).length) sessionStorage.setItem(this.kept, JSON.stringify(drafts))
    } catch {} // megabytes of text, which no field takes
  },

  // The page now shows the address. Text that had been sent is sent again, and the rest waits.
  restore() {
    this.fields ??= this.findFields()
    for (const {model, box} of this.fields) {
      const draft = this.drafts[model.name]
      box.value = draft?.text ?? model.tags[0]
      box.onblur = () => this.leaving || this.stopped || this.apply(box)
      if (draft?.sent) this.apply(box)
      else if (draft) setTimeout(() => box.focus(), 100)
    }
    this.kept = location.hash
    this.review()
  },

  // A browser reports only a change that was typed since the box was entered.
  apply(box) {
    box.dispatchEvent(new Event("change"))
    this.review()
  },

  download(name, content) {
    const link = document.createElement("a")
    link.href = URL.createObjectURL(new Blob([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))]))
    link.download = name
    link.click()
    URL.revokeObjectURL(link.href)
  },

  // One byte past the limit is enough for the page to refuse a file.
  chooseFile(accept, most) {
    const input = document.getElementById("file")
    input.accept = accept
    input.onchange = () => {
      const [file] = input.files, reader = new FileReader()
      reader.onload = () => this.send("file", file.name, reader.result.split("base64,")[1] ?? "")
      reader.readAsDataURL(file.slice(0, most + 1))
      input.value = ""
    }
    input.click()
  },

  // The address holds everything, so any server will do, and the page is simply loaded again.
  reconnect() {
    this.stopped = true
    setInterval(async () => {
      if (this.leaving) return
      document.getElementById("offline").hidden = false
      for (const part of document.body.children) part.inert = part.id != "offline"
      const answer = await fetch("metadata", {cache: "no-store"}).catch(() => null)
      if (answer?.ok && !this.leaving) location.reload()
    }, 1000)
  },
}
window.glvar = glvar

// Leaving also closes the connection, and a reload would then keep the user here.
addEventListener("beforeunload", () => {
  glvar.leaving = true
  setTimeout(() => (glvar.leaving = false), 10000)
})

// A page that Back takes from a cache has a session that is gone.
if (performance.getEntriesByType("navigation")[0]?.type == "back_forward") location.reload()
addEventListener("pageshow", (event) => event.persisted && location.reload())

const isField = (target) => target.getRootNode().host?.classList.contains("field")
addEventListener("input", (event) => isField(event.composedPath()[0]) && glvar.review())

// Enter applies a line, and Ctrl+Enter several. In the grid the arrow keys move, and Tab leaves it.
addEventListener("keydown", (event) => {
  const [target] = event.composedPath(), host = target.getRootNode().host
  const ends = event.ctrlKey || event.metaKey || target.tagName == "INPUT"
  if (event.key == "Enter" && ends && isField(target)) glvar.apply(target)
  if (!host?.classList.contains("board")) return
  const cells = [...host.shadowRoot.querySelectorAll("button")]
  if (event.key == "Tab") cells.at(event.shiftKey ? 0 : -1).focus()
  const across = getComputedStyle(target.parentNode).gridTemplateColumns.split(" ").length
  const step = {ArrowLeft: -1, ArrowRight: 1, ArrowUp: -across, ArrowDown: across}[event.key]
  if (step) {
    cells[cells.indexOf(target) + step]?.focus()
    event.preventDefault()
  }
})
