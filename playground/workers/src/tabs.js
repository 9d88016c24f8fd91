let tabs = 0

onconnect = ({ ports: [port] }) => port.postMessage(`Tabs opened: ${++tabs}`)
