// A member of a memberlist cluster with the library's defaults. Its metadata counts its starts.
// It keeps the members that it takes to be alive, with their metadata, in $HEARSAY_DIR/members.
// Each file in $HEARSAY_DIR/values names a value, which it spreads to the others.
package main

import (
	"fmt"
	"log"
	"os"
	"sort"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/memberlist"
)

// So large that a packet has room for one.
const messageSize = 1000

type delegate struct {
	meta       string
	mutex      sync.Mutex
	seen       map[string]bool
	queue      memberlist.TransmitLimitedQueue
	unfinished map[string]bool
}

type broadcast struct {
	value string
	owner *delegate
}

func (broadcast) Invalidates(memberlist.Broadcast) bool { return false }
func (b broadcast) Message() []byte                     { return []byte(fmt.Sprintf("%*s", messageSize, b.value)) }
func (b broadcast) Finished()                           { delete(b.owner.unfinished, b.value) }

func (d *delegate) NodeMeta(int) []byte                   { return []byte(d.meta) }
func (d *delegate) NotifyMsg(message []byte)              { d.learn(string(message)) }
func (d *delegate) LocalState(bool) []byte                { return []byte(storedValues()) }
func (d *delegate) MergeRemoteState(state []byte, _ bool) { d.learn(string(state)) }

// The library promises to call Finished for each broadcast that it will send no more.
func (d *delegate) GetBroadcasts(overhead, limit int) [][]byte {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if len(d.unfinished) > 0 && d.queue.NumQueued() == 0 {
		log.Fatalf("the queue is empty, but never finished %v", d.unfinished)
	}
	return d.queue.GetBroadcasts(overhead, limit)
}

func (d *delegate) learn(values string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, value := range strings.Fields(values) {
		if !d.seen[value] {
			must(os.WriteFile("values/"+value, nil, 0o644))
			d.seen[value], d.unfinished[value] = true, true
			d.queue.QueueBroadcast(broadcast{value, d})
		}
	}
}

func storedValues() (values string) {
	files, err := os.ReadDir("values")
	must(err)
	for _, file := range files {
		values += file.Name() + " "
	}
	return values
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func countStart() int {
	marks, _ := os.ReadFile("starts") // missing at the first
	must(os.WriteFile("starts", append(marks, '.'), 0o644))
	return len(marks) + 1
}

// The library forgets a member that it has declared dead, so to find it again is the program's job.
func keepJoining(list *memberlist.Memberlist) {
	for ; ; time.Sleep(10 * time.Second) {
		alive := map[string]bool{}
		for _, member := range list.Members() {
			alive[member.Addr.String()] = true
		}
		for _, address := range strings.Fields(os.Getenv("HEARSAY_ADDRESSES")) {
			if !alive[address] {
				go list.Join([]string{address})
			}
		}
	}
}

func main() {
	must(os.Chdir(os.Getenv("HEARSAY_DIR")))
	must(os.MkdirAll("values", 0o755))
	config := memberlist.DefaultLANConfig()
	config.Name = os.Getenv("HEARSAY_NODE")
	config.BindAddr = os.Getenv("HEARSAY_ADDRESS")
	size := len(strings.Fields(os.Getenv("HEARSAY_ADDRESSES")))
	d := &delegate{
		meta:       fmt.Sprintf("start=%d", countStart()),
		seen:       map[string]bool{},
		unfinished: map[string]bool{},
	}
	d.queue.NumNodes = func() int { return size }
	d.queue.RetransmitMult = config.RetransmitMult
	config.Delegate = d
	list, err := memberlist.Create(config)
	must(err)
	go keepJoining(list)

	for written := ""; ; time.Sleep(time.Second) {
		d.learn(storedValues())
		var lines []string
		for _, member := range list.Members() {
			lines = append(lines, fmt.Sprintf("%s %s\n", member.Name, member.Meta))
		}
		sort.Strings(lines)
		if text := strings.Join(lines, ""); text != written {
			must(os.WriteFile("members.new", []byte(text), 0o644))
			must(os.Rename("members.new", "members"))
			written = text
		}
	}
}
