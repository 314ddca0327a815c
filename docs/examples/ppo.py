"""PPO on SubgoalEnv learns Gripper from its small problems, and is tested on far larger ones."""

import torch
from torch_geometric.data import Batch
from torch_geometric.nn import HeteroConv, SAGEConv, global_max_pool
from torch_geometric.utils import to_dense_batch

import lightning_sketch as ls

DOMAIN = ls.DATA / "gripper/domain.pddl"
SIZE, GAMMA, CLIP, ENTROPY = 32, 0.8, 0.2, 0.02


class ActorCritic(torch.nn.Module):
    def __init__(self, vocabulary):
        super().__init__()
        sizes = vocabulary.feature_sizes
        self.embed = torch.nn.ModuleDict({x: torch.nn.Linear(sizes[x], SIZE) for x in sizes})
        self.layers = torch.nn.ModuleList(
            HeteroConv({edge: SAGEConv(SIZE, SIZE, "max") for edge in vocabulary.edge_types})
            for _ in range(3)
        )
        self.actor = torch.nn.Linear(SIZE, 1)
        self.critic = torch.nn.Linear(SIZE, 1)

    def forward(self, graph):
        x = {kind: self.embed[kind](features) for kind, features in graph.x_dict.items()}
        for layer in self.layers:
            x = {kind: x[kind] + h.relu() for kind, h in layer(x, graph.edge_index_dict).items()}
        pooled = global_max_pool(x["candidate"], graph["candidate"].batch)
        return self.actor(x["candidate"]).squeeze(1), self.critic(pooled).squeeze(1)

    def judge(self, batch):
        logits, values = self(batch)
        logits, _ = to_dense_batch(logits, batch["candidate"].batch, fill_value=-torch.inf)
        return torch.distributions.Categorical(logits=logits), values


def step(env, action):
    graph, reward, terminated, truncated, _ = env.step(action)
    return env.reset()[0] if terminated or truncated else graph, reward, terminated or truncated


def train(rounds=20, steps=8, agents=32, epochs=2, seed=0):
    torch.manual_seed(seed)
    tasks = [ls.load_task(DOMAIN, file) for file in sorted(DOMAIN.parent.glob("train/*"))]
    envs = [ls.SubgoalEnv(tasks, reward=lambda jump: jump.goals_gained) for _ in range(agents)]
    network = ActorCritic(envs[0].vocabulary)
    optimiser = torch.optim.Adam(network.parameters(), lr=1e-3)
    batch = Batch.from_data_list([env.reset(seed=seed + i)[0] for i, env in enumerate(envs)])
    for _ in range(rounds):
        history = []
        with torch.no_grad():
            pi, value = network.judge(batch)
            for _ in range(steps):
                action = pi.sample()
                graphs, reward, done = zip(*map(step, envs, action), strict=True)
                following = Batch.from_data_list(graphs)
                next_pi, next_value = network.judge(following)
                target = torch.tensor(reward) + GAMMA * next_value.where(~torch.tensor(done), 0)
                history.append((batch, action, pi.log_prob(action), target, target - value))
                batch, pi, value = following, next_pi, next_value
        for seen, action, old_log_prob, target, advantage in history * epochs:
            pi, value = network.judge(seen)
            ratio = (pi.log_prob(action) - old_log_prob).exp()
            gain = torch.min(ratio * advantage, ratio.clamp(1 - CLIP, 1 + CLIP) * advantage)
            optimiser.zero_grad()
            (0.5 * (value - target) ** 2 - gain - ENTROPY * pi.entropy()).mean().backward()
            optimiser.step()
    return ls.Policy.from_network(network, envs[0].vocabulary, width=1)


if __name__ == "__main__":
    rows = ls.evaluate(train(), DOMAIN, DOMAIN.parent / "test", greedy=True, time_limit=60)
    print(f"The greedy run solves {sum(row['solved'] for row in rows)} of {len(rows)}.")
