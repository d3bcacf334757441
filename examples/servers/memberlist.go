// A member of a memberlist cluster with the library's defaults. Its metadata counts its starts.
// It keeps the members that it takes to be alive, with their metadata, in $HEARSAY_DIR/members.
package main

import (
	"fmt"
	"log"
	"os"
	"sort"
	"strings"
	"time"

	"github.com/hashicorp/memberlist"
)

// Only the metadata is used.
type delegate struct{ meta string }

func (d delegate) NodeMeta(int) []byte           { return []byte(d.meta) }
func (delegate) NotifyMsg([]byte)                {}
func (delegate) GetBroadcasts(int, int) [][]byte { return nil }
func (delegate) LocalState(bool) []byte          { return nil }
func (delegate) MergeRemoteState([]byte, bool)   {}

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
	config := memberlist.DefaultLANConfig()
	config.Name = os.Getenv("HEARSAY_NODE")
	config.BindAddr = os.Getenv("HEARSAY_ADDRESS")
	config.Delegate = delegate{fmt.Sprintf("start=%d", countStart())}
	list, err := memberlist.Create(config)
	must(err)
	go keepJoining(list)

	for written := ""; ; time.Sleep(time.Second) {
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
