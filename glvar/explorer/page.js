// The browser's part of the page: its address, its files, its keys and its connection.
const glvar = {
  sent: 0,
  leaving: false,

  // `bridge` is a model whose tags reach the page in Python.
  start(bridge) {
    this.bridge = bridge
    this.send("address", location.hash)
    addEventListener("hashchange", () => this.send("address", location.hash))
  },

  send(kind, ...data) {
    this.bridge.tags = [kind, ...data, ++this.sent]
  },

  address(hash) {
    history.replaceState(null, "", hash)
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

// Ctrl+Enter applies typed text. In the grid the arrow keys move, and Tab leaves it.
addEventListener("keydown", (event) => {
  const [target] = event.composedPath(), host = target.getRootNode().host
  if (event.key == "Enter" && (event.ctrlKey || event.metaKey) && target.tagName == "TEXTAREA") {
    target.blur()
    target.focus()
  }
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
