// gossip.py in Go, with a goroutine for each message, as Maelstrom's own library has it.
package main

import (
	"bufio"
	"encoding/json"
	"log"
	"os"
	"sync"
	"time"
)

type body map[string]any

type request struct {
	Src  string
	Body struct {
		Type     string
		MsgID    int    `json:"msg_id"`
		NodeID   string `json:"node_id"`
		Message  int
		Topology map[string][]string
	}
}

type debt struct {
	peer  string
	value int
}

type node struct {
	sync.Mutex
	id          string
	neighbours  []string
	values      map[int]bool
	unconfirmed map[debt]bool
}

func (n *node) send(to string, content body) {
	if err := json.NewEncoder(os.Stdout).Encode(body{"src": n.id, "dest": to, "body": content}); err != nil {
		log.Fatal(err)
	}
}

func (n *node) learn(value int, sender string) {
	if n.values[value] {
		return
	}
	n.values[value] = true
	for _, peer := range n.neighbours {
		if peer != sender {
			n.unconfirmed[debt{peer, value}] = true
			n.send(peer, body{"type": "gossip", "message": value})
		}
	}
}

func (n *node) receive(in request) {
	n.Lock()
	defer n.Unlock()
	reply := body{"type": in.Body.Type + "_ok", "in_reply_to": in.Body.MsgID}
	switch in.Body.Type {
	case "init":
		n.id = in.Body.NodeID
	case "topology":
		n.neighbours = in.Body.Topology[n.id]
	case "read":
		values := []int{}
		for value := range n.values {
			values = append(values, value)
		}
		reply["messages"] = values
	case "broadcast":
		n.learn(in.Body.Message, in.Src)
	case "gossip":
		n.learn(in.Body.Message, in.Src)
		reply = body{"type": "gossip_ok", "message": in.Body.Message}
	case "gossip_ok":
		delete(n.unconfirmed, debt{in.Src, in.Body.Message})
		return
	}
	n.send(in.Src, reply)
}

func (n *node) retryForever() {
	for range time.Tick(200 * time.Millisecond) {
		n.Lock()
		for owed := range n.unconfirmed {
			n.send(owed.peer, body{"type": "gossip", "message": owed.value})
		}
		n.Unlock()
	}
}

func main() {
	n := &node{values: map[int]bool{}, unconfirmed: map[debt]bool{}}
	go n.retryForever()
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		var in request
		if err := json.Unmarshal(lines.Bytes(), &in); err != nil {
			log.Fatal(err)
		}
		go n.receive(in)
	}
}
