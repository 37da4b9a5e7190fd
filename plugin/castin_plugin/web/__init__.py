"""`castin view`: a host whose 3D view and panel are a page in the browser. It speaks only to the gRPC client.

One `Session` holds the open model. It lives on the event loop; whatever blocks goes through `in_thread`.

A route      Add a handler to the `routes` of a module in `server._FEATURES`. `session_of(request)` gives
             the session, and a ServiceError becomes a message in the page. There, `get` and `post` of
             `static/api.js` call it by its path. The token, Host and Origin are already checked.
An event     `session.events.publish(topic, value)` sends JSON to every open page, and to those opened later.
             `events.patch(table, rows)` does so for many keyed rows, and sends only those that differ.
             In the page, `on(topic, listener)` of `static/store.js` gets either. Python listens in
             `session.listeners`, which a feature's `start(session)` can add to.
A panel      Give it a place in `static/index.html`, and a module that `static/main.js` imports. Build its
             content with `h` of `static/dom.js`, which keeps names as text. The content security policy
             allows no inline script or style.
"""
