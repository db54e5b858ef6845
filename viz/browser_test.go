package viz_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/vanemu/vanemu/internal/needs"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz"
	"github.com/vanemu/vanemu/viz/internal/fixture"
)

const hostile = `</script><img src=x onerror="document.title='pwned'">{{data}}`

// A tab is a page in headless Chromium. Anything that it writes to the console fails the test.
type tab struct {
	*testing.T
	ctx context.Context
}

func findChromium(t *testing.T) string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	needs.Unavailable(t, "needs chromium on the PATH")
	return ""
}

func newTab(t *testing.T) tab {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findChromium(t)), chromedp.DisableGPU, chromedp.WindowSize(1200, 800),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(2*time.Minute))
	if os.Geteuid() == 0 {
		// Chromium does not start as root with its sandbox.
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopWaiting := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.Type != chromedp.ConsoleDebug && message.Source != "rendering" {
				t.Errorf("console: %v", message)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		quit()
		stopWaiting()
		<-done
	})
	return tab{t, ctx}
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.Fatal(err)
	}
}

func (p tab) open(r *recording.Recording, options viz.Options) {
	p.Helper()
	var page bytes.Buffer
	path := filepath.Join(p.TempDir(), "replay.html")
	if err := viz.HTML(&page, r, options); err != nil {
		p.Fatal(err)
	}
	if outside := regexp.MustCompile(`https?:`).Find(page.Bytes()); outside != nil {
		p.Error("the page names an address")
	}
	if err := os.WriteFile(path, page.Bytes(), 0o666); err != nil {
		p.Fatal(err)
	}
	p.do(chromedp.Navigate("file://" + filepath.ToSlash(path)))
	p.holds("player.scene !== undefined")
}

// ask evaluates an expression, in which player is the page's player, once the page has been drawn again.
func ask[T any](p tab, expression string) T {
	p.Helper()
	script := `replay.then(async (player) => { await new Promise(requestAnimationFrame); await new Promise(requestAnimationFrame); return ` + expression + ` })`
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		p.Fatal(err)
	}
	return value
}

// reads checks that an element's text holds some phrases.
func (p tab) reads(selector string, phrases ...string) {
	p.Helper()
	text := ask[string](p, fmt.Sprintf("document.querySelector(%q).textContent", selector))
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			p.Errorf("%s reads %q, without %q", selector, text, phrase)
		}
	}
}

func (p tab) holds(condition string) {
	p.Helper()
	if !ask[bool](p, condition) {
		p.Errorf("not so: %s", condition)
	}
}

// pixel returns where in the window a point of an element lies.
func (p tab) pixel(selector, point string) (x, y float64) {
	p.Helper()
	at := ask[[2]float64](p, fmt.Sprintf("((box) => ((at) => [box.left + at.x, box.top + at.y])(%s))(document.querySelector(%q).getBoundingClientRect())", point, selector))
	return at[0], at[1]
}

func (p tab) click(selector string) {
	p.Helper()
	p.do(chromedp.MouseClickXY(p.pixel(selector, "{x: box.width / 2, y: box.height / 2}")))
}

func (p tab) clickVehicle(id int) {
	p.Helper()
	p.do(chromedp.MouseClickXY(p.pixel("#scene", fmt.Sprintf("player.scene.at(player.scene.moment.byId.get(%d))", id))))
}

func TestReplayPage(t *testing.T) {
	browser := newTab(t)
	run := func(name string, r *recording.Recording, options viz.Options, test func(tab)) {
		t.Run(name, func(t *testing.T) {
			p := tab{t, browser.ctx}
			p.open(r, options)
			test(p)
		})
	}
	run("seek and click", fixture.Crossing(), viz.Options{At: seconds(0)}, func(p tab) {
		p.reads("#summary", "5 vehicles · no leader")
		p.do(chromedp.MouseClickXY(p.pixel("#time", "{x: 0.42 * box.width, y: box.height / 2}")))
		p.reads("#clock", "4.0 s")
		p.reads("#summary", "leader: west (3 followers)")
		p.reads("#legend", "leader", "follows", "believes green")
		p.clickVehicle(2)
		p.reads("#vehicle", "south", "Rolefollowing", "Leaderwest", "Lightgreen", "in a hurry", "View (2)westsouth",
			"Last heardnothing", "Last losteastbuildings in the way0.90 s ago")
		p.click("#vehicle .chip")
		p.reads("#vehicle", "Leaderitself", "View (4)", "Last heardeast")
		p.do(chromedp.MouseClickXY(p.pixel("#ticks", "{x: 0.7 * box.width, y: 8}")))
		p.reads("#banner", "Unsafe at 7.0 s: west and east lead at once")
		p.reads("#vehicle", "Stale in it (1)queued", "Missing from it (1)east")
		p.click("#fates")
		p.reads("#summary", "broadcast from vehicle west, at 6.6 s · 1 delivered · 1 lost to fading")
	})
	run("keys", fixture.Crossing(), viz.Options{At: seconds(0)}, func(p tab) {
		for _, step := range [][2]string{{kb.ArrowRight, "0.5 s"}, {"n", "2.0 s"}, {"u", "7.0 s"}, {"p", "2.0 s"}, {kb.End, "10.0 s"}, {kb.Home, "0.0 s"}} {
			p.do(chromedp.KeyEvent(step[0]))
			p.holds(fmt.Sprintf(`document.getElementById("clock").textContent === %q`, step[1]))
		}
		p.do(chromedp.KeyEvent("]]"))
		p.reads("#vehicle h2", "south")
		p.do(chromedp.KeyEvent(kb.ArrowUp + kb.ArrowUp + kb.ArrowUp + "f "))
		p.holds(`player.speed === 10 && await new Promise(function wait(done) { player.playing ? setTimeout(wait, 20, done) : done(player.time === 10) })`)
		p.holds(`Math.abs(player.scene.at(player.scene.selected).y - player.camera.height / 2) < 1`)
		p.do(chromedp.KeyEvent(strings.Repeat(kb.ArrowDown, 6)))
		p.click("#play")
		p.reads("#play", "Pause")
		p.do(chromedp.KeyEvent(" "))
		p.holds(`!player.playing && player.time < 10`)
	})
	run("pan and zoom", fixture.Crossing(), viz.Options{}, func(p tab) {
		const place = "player.scene.at(player.scene.moment.byId.get(3))"
		x, y := p.pixel("#scene", place)
		scale := ask[float64](p, "player.camera.scale")
		p.do(chromedp.DragAndDropXY(300, 200, 360, 240, 4))
		if movedX, movedY := p.pixel("#scene", place); int(movedX-x+0.5) != 60 || int(movedY-y+0.5) != 40 {
			p.Errorf("a drag of 60, 40 moved a car by %g, %g", movedX-x, movedY-y)
		}
		p.click("#zoom-in")
		p.holds(fmt.Sprintf("player.camera.scale > 1.3 * %g && player.selected === 0", scale))
	})

	nasty := fixture.Crossing()
	nasty.Scenario, nasty.Protocols[0], nasty.Vehicle(1).Name, nasty.Events[0].Text = hostile, hostile, hostile, hostile
	nasty.Vehicle(1).Reports[0][1].Status.Role = hostile
	run("hostile names stay text", nasty, viz.Options{Event: "election"}, func(p tab) {
		p.clickVehicle(1)
		for _, selector := range []string{"title", "h1", "#about", "#vehicle h2", "#vehicle dl", "#vehicle .chip", "#events", "#banner"} {
			p.reads(selector, hostile)
		}
		p.holds(`document.images.length === 0 && document.scripts.length === 2`)
	})
	run("a part of a long road", fixture.Road(1), viz.Options{Follow: "F", From: new(3 * time.Second), To: new(6 * time.Second)}, func(p tab) {
		p.reads("#vehicle", "Speed25.0 m/s", "LeaderE")
		p.do(chromedp.KeyEvent("9"))
		p.holds(`player.start === 3 && player.end === 6 && player.scene.inSight.length === 40`)
	})
	run("nothing at all", fixture.Empty(), viz.Options{}, func(p tab) {
		p.do(chromedp.KeyEvent("n]9b"))
		p.reads("#summary", "0 vehicles")
	})
}
