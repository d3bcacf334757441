// A goroutine for each message. The order of a map shows in the lists of values.
package main

import (
	"bufio"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"sync"
	"syscall"
	"time"
)

type body map[string]any

type request struct {
	Src, Dest string
	Body      struct {
		Type     string
		MsgID    int      `json:"msg_id"`
		NodeIDs  []string `json:"node_ids"`
		Message  int
		Messages []int
	}
}

var (
	lock   sync.Mutex
	values = map[int]bool{}
	order  []int
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func send(source, to string, content body) {
	check(json.NewEncoder(os.Stdout).Encode(body{"src": source, "dest": to, "body": content}))
}

func known() []int {
	list := []int{}
	for value := range values {
		list = append(list, value)
	}
	return list
}

func gossip(own string, peers []string) {
	for {
		random := make([]byte, 4)
		_, err := rand.Read(random)
		check(err)
		time.Sleep(time.Duration(500+4*int(random[0])) * time.Millisecond)
		lock.Lock()
		noise := fmt.Sprint(random, time.Now(), os.Getpid(), order)
		heap := fmt.Sprint(&random[0])
		for _, peer := range peers {
			if peer != own {
				send(own, peer, body{"type": "gossip", "messages": known(), "heap": heap, "noise": noise})
			}
		}
		order = nil
		lock.Unlock()
	}
}

func handle(number int, in request) {
	lock.Lock()
	defer lock.Unlock()
	order = append(order, number, syscall.Gettid())
	reply := body{"type": in.Body.Type + "_ok", "in_reply_to": in.Body.MsgID}
	switch in.Body.Type {
	case "init":
		go gossip(in.Dest, in.Body.NodeIDs)
	case "broadcast":
		values[in.Body.Message] = true
	case "read":
		reply["messages"] = known()
	case "gossip":
		for _, value := range in.Body.Messages {
			values[value] = true
		}
		return
	}
	send(in.Dest, in.Src, reply)
}

func main() {
	lines := bufio.NewScanner(os.Stdin)
	for number := 0; lines.Scan(); number++ {
		var in request
		check(json.Unmarshal(lines.Bytes(), &in))
		go handle(number, in)
	}
}
