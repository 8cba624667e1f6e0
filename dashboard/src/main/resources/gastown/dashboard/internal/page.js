'use strict';
// Text from the town enters the page only as text nodes, never as markup.

const TOKEN = new URLSearchParams(location.search).get('token');
const STAGES = ['not_slung', 'queued', 'working', 'in_review', 'merging', 'proposed', 'reviewed', 'escalated', 'landed'];
const USUAL_STAGES = ['queued', 'working', 'in_review', 'merging', 'landed'];

const byId = id => document.getElementById(id);
const pause = millis => new Promise(resolve => setTimeout(resolve, millis));
const spoken = state => state.replace('_', ' ');

/** An element from "tag.class", with its children. Those that are absent are left out. */
function el(name, ...children) {
  const [tagName, ...classes] = name.split('.');
  const node = document.createElement(tagName);
  node.classList.add(...classes);
  node.append(...children.flat().filter(child => child || child === 0));
  return node;
}

function toned(node, state) {
  node.dataset.state = state;
  return node;
}

const tag = state => toned(el('span.tag', spoken(state)), state);
const heading = text => Object.assign(el('div.title', text), {title: text});
const button = (label, onclick) => Object.assign(el('button', label), {onclick});
const orElse = (nodes, text) => nodes.length > 0 ? nodes : [el('p.faint', text)];

async function ask(path, query = {}, body) {
  const reply = await fetch(`api/${path}?${new URLSearchParams({...query, token: TOKEN})}`, body && {method: 'POST', body: JSON.stringify(body)})
    .catch(() => null);
  // A later dashboard on the same port has another token.
  if (!reply || reply.status === 403) throw new Error(byId('offline').textContent);
  const answer = await reply.json();
  if (!reply.ok) throw new Error(answer.error);
  return answer;
}

// Buttons

let toastTimer;

function toast(text, failed) {
  Object.assign(byId('toast'), {textContent: text, className: failed ? 'failed' : '', hidden: false});
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId('toast').hidden = true, failed ? 20000 : 6000);
}

function act(action, subject, text) {
  byId('dialog').close();
  ask('act', {}, {action, ...subject, text}).then(answer => toast(answer.message), error => toast(error.message, true));
}

function showDialog(title, content, buttons) {
  const dialog = byId('dialog');
  dialog.replaceChildren(el('h3', title), ...content, el('div.row', el('span.grow'), buttons, button('Close', () => dialog.close())));
  if (!dialog.open) dialog.showModal();
}

function askForText(title, label, action, subject) {
  const input = Object.assign(el('textarea'), {ariaLabel: title});
  showDialog(title, [input], button(label, () => input.value.trim() ? act(action, subject, input.value) : input.focus()));
  input.focus();
}

function diffLine(line) {
  return el(line.startsWith('+') ? 'span.added' : line.startsWith('-') ? 'span.removed' : 'span', line + '\n');
}

function showChange(bead) {
  ask('change', {id: bead.id}).then(change => showDialog(`${bead.id}: ${bead.title}`, [
    el('pre', change.diff ? change.diff.split('\n').map(diffLine) : 'No commit is handed in.'),
    el('h3', 'Checks'),
    el('pre', change.checks || 'No check has printed anything for it.'),
    ...(change.agent ? [el('h3', 'Its agent'), el('pre', change.agent)] : []),
  ], verdictButtons(bead)), error => toast(error.message, true));
}

function verdictButtons(bead) {
  const shown = {id: bead.id, commit: bead.commit};
  const stuck = ['escalated', 'reviewed'].includes(bead.stage) || (bead.stage === 'merging' && bead.waiting);
  return [
    bead.awaits_verdict && button('Approve', () => act('approve', shown)),
    bead.commit && button('Reject', () => askForText(`Why is ${bead.id} sent back?`, 'Reject', 'reject', shown)),
    stuck && button(bead.stage === 'reviewed' ? 'Merge' : 'Retry', () => act('retry', {id: bead.id})),
  ];
}

// Sections

function beadRow(bead) {
  return el('div.row', tag(bead.stage), el('span.id', bead.id),
    el('div.grow', heading(bead.title), bead.waiting && el('div.reason', bead.waiting)),
    button('View', () => showChange(bead)), verdictButtons(bead));
}

function header({town, paused, stages, agents, cost}) {
  document.title = `${town} · gastown`;
  const counts = STAGES.filter(stage => stages[stage]).map(stage => `${stages[stage]} ${spoken(stage)}`);
  return [el('h1', town), paused && tag('paused'), el('span.grow.faint', [`${agents} agents running`, ...counts, `cost ${cost}`].join(' · ')),
    paused ? button('Resume', () => act('resume')) : button('Pause', () => act('pause'))].filter(Boolean);
}

function attention({problems, beads, escalations, unread}) {
  const shown = new Set(beads.map(bead => bead.id));
  return orElse([
    ...problems.map(problem => el('div.row', tag('blocked'), el('div.grow', problem))),
    ...beads.map(beadRow),
    ...escalations.filter(alert => !shown.has(alert.related)).map(alert => el('div.row', tag(alert.severity), el('span.id', alert.id),
      el('div.grow', alert.topic, el('div.reason', alert.reason)), button('Dismiss', () => act('dismiss', {id: alert.id})))),
    ...(unread > 0 ? [el('div.row', tag('mail'), el('div.grow', `${unread} unread. See `, el('code', 'gt mail inbox')))] : []),
  ], 'Nothing.');
}

function convoys({bars, missions, plans}) {
  const row = (item, ...rest) => el('div.row', el('span.id', item.id), el('div.grow', heading(item.title), ...rest),
    Object.assign(el('progress'), {max: item.total || 1, value: item.done}), el('span.id', `${item.done}/${item.total}`));
  return orElse([
    ...missions.map(mission => row(mission, tag(mission.state), mission.blocked_reason && el('div.reason', mission.blocked_reason))),
    ...bars.map(bar => row(bar)),
    ...plans.map(plan => el('div.row', el('div.grow', `The plan of ${plan}`), tag('running'))),
  ], 'None is open.');
}

function columns({beads, stages}) {
  return STAGES.filter(stage => stages[stage] || USUAL_STAGES.includes(stage)).map(stage => {
    const own = beads.filter(bead => bead.stage === stage), total = stages[stage] ?? 0;
    const cards = own.map(bead => Object.assign(toned(el('div.card', el('div.title', el('span.id', bead.id), ' ', bead.title)), stage), {title: bead.waiting ?? bead.title}));
    return el('div', el('h3', tag(stage), ' ', total), el('div.pile', cards, total > own.length && el('p.faint', `and ${total - own.length} more`)));
  });
}

function costs({total, parts}) {
  const row = (cell, texts) => el('tr', texts.map(text => el(cell, text)));
  return total.sessions === 0 ? orElse([], 'No agent has run yet.') : [el('table', row('th', ['Role or model', 'Sessions', 'Tokens', 'Cost']),
    [...parts, total].map(sum => row(sum === total ? 'th' : 'td', [sum.name, sum.sessions, sum.tokens, sum.cost])))];
}

function events(latest) {
  return orElse(latest.map(event => el('div.row', el('span.id', new Date(event.time).toLocaleTimeString()),
    el('span.grow', event.summary), el('span.faint', event.actor))), 'Nothing has happened yet.');
}

const drawn = new Map();

/** Redraws a section only if its data has changed, and keeps its lists where they were scrolled to. */
function draw(id, data, nodesOf) {
  const json = JSON.stringify(data), place = byId(id);
  if (drawn.get(id) === json) return;
  drawn.set(id, json);
  const scrolled = [...place.querySelectorAll('.pile')].map(pile => pile.scrollTop);
  place.replaceChildren(...nodesOf(data));
  place.querySelectorAll('.pile').forEach((pile, index) => pile.scrollTop = scrolled[index] ?? 0);
}

// Agents. A card lasts as long as its session, and only those in sight have their screens fetched.

const agentCards = new Map();
const inSight = new Set();
const sight = new IntersectionObserver(changes => changes.forEach(change => inSight[change.isIntersecting ? 'add' : 'delete'](change.target)));

function agentCard(key) {
  if (!agentCards.has(key)) {
    const card = el('div.agent', el('div.row'), el('pre.screen'));
    card.dataset.session = key;
    card.lastChild.onclick = () => getSelection().isCollapsed && card.classList.toggle('large');
    agentCards.set(key, card);
    sight.observe(card);
  }
  return agentCards.get(key);
}

function drawAgents(agents) {
  const cards = agents.map(agent => {
    const card = agentCard(agent.session ?? agent.address), json = JSON.stringify(agent);
    const target = ['polecat', 'witness'].includes(agent.role) ? agent.hook_bead : agent.address;
    if (card.shown !== json) {
      card.shown = json;
      card.firstChild.replaceWith(el('div.row', el('strong', agent.name + (agent.worker ? ` on ${agent.worker}` : '')), tag(agent.state),
        el('span.grow.faint', agent.problem ?? agent.work_title ?? agent.role),
        agent.running && agent.role !== 'refinery' && button('Nudge', () => askForText(`Tell ${agent.name}`, 'Send', 'nudge', {id: target}))));
    }
    return card;
  });
  agentCards.forEach((card, key) => {
    if (!cards.includes(card)) {
      agentCards.delete(key);
      inSight.delete(card);
      sight.unobserve(card);
    }
  });
  const place = byId('agents'), wanted = orElse(cards, 'None is running.');
  [...place.children].filter(child => !wanted.includes(child)).forEach(child => child.remove());
  wanted.forEach((card, index) => place.children[index] === card || place.insertBefore(card, place.children[index] ?? null));
}

async function followScreens() {
  for (;; await pause(1000)) {
    if (document.hidden || inSight.size === 0) continue;
    const screens = await ask('screens', {}, [...inSight].map(card => card.dataset.session)).catch(() => ({}));
    Object.entries(screens).forEach(([session, text]) => {
      const screen = agentCards.get(session)?.lastChild;
      if (screen && screen.textContent !== text) {
        const atEnd = screen.scrollHeight - screen.scrollTop - screen.clientHeight < 8;
        screen.textContent = text;
        if (atEnd) screen.scrollTop = screen.scrollHeight;
      }
    });
  }
}

function show(town) {
  const {beads, stages} = town;
  const waitsForPerson = bead => ['escalated', 'reviewed'].includes(bead.stage);
  draw('header', {town: town.town, paused: town.paused, stages, agents: town.agents.filter(agent => agent.running).length, cost: town.costs.total.cost}, header);
  draw('attention', {problems: town.problems, beads: beads.filter(waitsForPerson), escalations: town.escalations, unread: town.unread_mail}, attention);
  draw('convoys', {bars: town.convoys, missions: town.missions, plans: town.plans}, convoys);
  draw('queue', beads.filter(bead => bead.commit && !waitsForPerson(bead)), queue => orElse(queue.map(beadRow), 'It is empty.'));
  draw('beads', {beads, stages}, columns);
  draw('graph', beads, all => orElse([drawGraph(all)].filter(Boolean), 'No bead waits for another.'));
  draw('costs', town.costs, costs);
  draw('events', town.events, events);
  drawAgents(town.agents.sort((one, other) => one.address.localeCompare(other.address, 'en', {numeric: true})));
}

async function followTown() {
  for (let after = -1; ;) {
    // A tab that nobody sees costs the daemon next to nothing.
    if (document.hidden && after >= 0) {
      await Promise.race([pause(60000), new Promise(resolve => document.addEventListener('visibilitychange', resolve, {once: true}))]);
    }
    const answer = await ask('state', {after}).catch(() => null);
    byId('offline').hidden = answer !== null;
    if (answer) show(answer.overview);
    after = answer?.version ?? -1;
    await pause(answer ? 100 : 3000);
  }
}

followTown();
followScreens();
