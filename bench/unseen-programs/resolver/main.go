// Command resolver decodes DNS answers with miekg/dns and lets a few of them replace random entries of
// its cache. Cached and discarded answers share size classes, so the survivors pin most spans.
package main

import (
	"fmt"
	"log"
	"math/rand"
	"net"
	"strings"

	"github.com/miekg/dns"
)

const (
	capacity = 45000
	answers  = 380000
	admitted = 4 // one in so many, once the cache is full
)

// upstream makes the packet that an authoritative server would send.
func upstream(random *rand.Rand) []byte {
	name := fmt.Sprintf("host-%x.zone-%d.example.", random.Int31(), random.Intn(900))
	header := func(kind uint16) dns.RR_Header {
		return dns.RR_Header{Name: name, Rrtype: kind, Class: dns.ClassINET, Ttl: 300}
	}
	reply := dns.Msg{Question: []dns.Question{{Name: name, Qtype: dns.TypeANY, Qclass: dns.ClassINET}}}
	for range 1 + random.Intn(4) {
		reply.Answer = append(reply.Answer, &dns.A{Hdr: header(dns.TypeA), A: net.IPv4(192, 0, 2, byte(random.Int()))})
	}
	for range random.Intn(3) {
		text := strings.Repeat("k", 20+random.Intn(230))
		reply.Extra = append(reply.Extra, &dns.TXT{Hdr: header(dns.TypeTXT), Txt: []string{text}})
	}
	packet, err := reply.Pack()
	if err != nil {
		log.Fatal(err)
	}
	return packet
}

func main() {
	random := rand.New(rand.NewSource(1))
	cache := map[string]*dns.Msg{}
	slots := make([]string, capacity)
	for range answers {
		answer := new(dns.Msg)
		if err := answer.Unpack(upstream(random)); err != nil {
			log.Fatal(err)
		}
		name := answer.Question[0].Name
		slot := len(cache)
		if slot == capacity {
			if random.Intn(admitted) != 0 {
				continue
			}
			slot = random.Intn(capacity)
			delete(cache, slots[slot])
		}
		slots[slot], cache[name] = name, answer
	}
	if len(cache) < capacity {
		log.Fatal("the cache did not fill")
	}
}
