"""The LightningModule: a network, its loss and its optimiser."""

import inspect
import math
import time
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

import numpy as np
import pytorch_lightning as pl
import torch
from pytorch_lightning.loggers import TensorBoardLogger
from pytorch_lightning.plugins import MixedPrecision
from torch import Tensor

from lightning_sketch.config.idle import warn_of_idle_settings
from lightning_sketch.config.migration import migrate_checkpoint
from lightning_sketch.config.settings import Config, checked, flatten, from_dict
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.network.network import on_device
from lightning_sketch.network.running import NetworkSource, make_network, name_of, run, state_values
from lightning_sketch.policy.checkpoint import header, load_network, read_checkpoint
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.errors import InputError, TrainingError
from lightning_sketch.runtime.files import POLICIES, file_or_bundled
from lightning_sketch.runtime.progress import warn
from lightning_sketch.training import losses
from lightning_sketch.training.data import States, data_of
from lightning_sketch.training.rate import WarmCosine
from lightning_sketch.training.seeds import Stream, seeded_torch
from lightning_sketch.training.validation import Report


class SketchModule(pl.LightningModule):
    """It trains our GNN, or the `network` that a class makes from the vocabulary.

    Override `loss` for another loss, and `configure_optimizers` for another optimiser. Another
    figure of the policy's choices is logged by a line in `_log_choices`.
    """

    def __init__(
        self, config: Config, vocabulary: Vocabulary, network: NetworkSource = None
    ) -> None:
        super().__init__()
        self.config = checked(config)
        self.vocabulary = vocabulary
        with seeded_torch(self.config.seed):
            self.network = make_network(self.config, vocabulary, network)
        warn_of_idle_settings(self.config, has_own_network=bool(name_of(self.network)))
        self.examples: list[Any] = []  # states on which network/checks.py tries the fast paths
        self.figures: dict[str, float] = {}  # of the latest validation
        self._timed_from = 0, 0.0  # the step and the time from which the speed is taken

    def policy(self) -> Policy:
        """Return the policy of the present weights."""
        return Policy.from_network(self.network, self.vocabulary, self.config, self.examples)

    # The loss

    def loss(self, logits: Tensor, batch: States) -> Tensor:
        """Return the loss of a batch. `logits` is [candidates], as are the batch's tensors.

        The candidates of all states lie end to end, so a softmax must be taken by `batch.state`.
        """
        log_pi = losses.log_policy(logits, batch.state, batch.size)
        if self.config.learning.critic == "exact":
            return self._exact_loss(log_pi, batch)
        return self._actor_critic_loss(log_pi, batch)

    def _exact_loss(self, log_pi: Tensor, batch: States) -> Tensor:
        """Take the loss in which `batch.q` is the critic, so that no value is learned."""
        learning = self.config.learning
        actor, regret = losses.exact_critic(log_pi, batch.q, batch.state, batch.size, learning)
        self._log_when_due({"loss/actor": actor, "loss/regret": regret})
        return actor + learning.regret * regret

    def _actor_critic_loss(self, log_pi: Tensor, batch: States) -> Tensor:
        """Take the loss of the paper's Algorithm 1, which reads no optimal value."""
        learning = self.config.learning
        output: Any = batch.output
        seed = [self.config.seed, self.global_rank, batch.origins.batch, Stream.JUMPS]
        chosen = _sample(log_pi, batch, seed)
        if output.candidate_values is not None:  # the scorer has embedded them already
            next_value = output.candidate_values[chosen]
        else:
            reached = data_of(self.trainer).reached(batch.origins, chosen.tolist())
            next_value = state_values(self.network, on_device(reached, self.device))

        actor, critic = losses.actor_critic(
            log_pi[chosen],
            value=output.values.float(),
            next_value=next_value.float(),
            cost=batch.cost[chosen],
            goal=batch.goal[chosen],
            dead_end=batch.dead_end[chosen],
            learning=learning,
        )
        self._log_when_due({"loss/actor": actor, "loss/critic": critic})
        loss = actor + critic - learning.entropy * losses.entropy(log_pi, batch.size)
        if learning.caution:
            caution = losses.caution(log_pi, batch.dead_end, batch.state, batch.size)
            self._log_when_due({"loss/caution": caution})
            loss = loss + learning.caution * caution
        return loss

    # A step

    def batch_loss(self, batch: States) -> tuple[Tensor, Tensor]:
        """Run the network, and return the loss and the logits."""
        output = run(self.network, batch.inputs, values=self.config.learning.critic == "learned")
        logits = output.logits.float()  # in any precision of the network
        batch = batch._replace(output=output, cost=batch.cost.float(), q=batch.q.float())
        return self.loss(logits, batch), logits

    def training_step(self, batch: States, batch_index: int) -> Tensor:
        # Dropout then draws the same numbers in a resumed run.
        with seeded_torch(self.config.seed, self.global_rank, batch.origins.batch, Stream.NETWORK):
            loss, logits = self.batch_loss(batch)
        if self.trainer.strategy.reduce_boolean_decision(not loss.isfinite(), all=False):
            raise TrainingError(f"the loss is not finite at step {self.global_step}")
        self.log("loss/total", loss, prog_bar=True, batch_size=batch.size)
        if self._is_log_due():
            self._log_choices(logits.detach(), batch)
        if self.trainer.world_size > 1:
            # DDP waits for a gradient of every weight, and a batch may leave some unused.
            loss = loss + 0 * sum(weights.sum() for weights in self.parameters())
        return loss

    def validation_step(self, *_: Any) -> None:
        """Let the validation loop run, so that `SIWValidation` sees any averaged weights."""

    def configure_optimizers(self) -> Any:
        learning = self.config.learning
        if self.trainer.max_steps > learning.steps:
            message = f"the rate has decayed by learning.steps={learning.steps}, before max_steps"
            warn({message: message})
        # In a mixed precision, the gradient of a fused Adam cannot be clipped.
        fused = not isinstance(self.trainer.precision_plugin, MixedPrecision)
        optimizer = torch.optim.Adam(self.parameters(), lr=learning.rate, fused=fused)
        schedule = {"scheduler": WarmCosine(optimizer, learning), "interval": "step"}
        return {"optimizer": optimizer, "lr_scheduler": schedule}

    def configure_gradient_clipping(
        self, optimizer: Any, gradient_clip_val: Any = None, gradient_clip_algorithm: Any = None
    ) -> None:
        """Clip to `learning.gradient_norm`, unless the Trainer has a bound of its own."""
        if gradient_clip_val is None:
            gradient_clip_val = self.config.learning.gradient_norm
        self.clip_gradients(optimizer, gradient_clip_val, gradient_clip_algorithm)

    def on_fit_start(self) -> None:
        if self.trainer.ckpt_path is None and self.global_step == 0:
            data_of(self.trainer).problems.forget_failures()  # which another module has made
        if self.trainer.enable_autolog_hparams:
            self._log_settings()

    def setup(self, stage: str) -> None:
        self.examples = data_of(self.trainer).examples

    # The log

    def on_train_epoch_start(self) -> None:
        self._timed_from = self.global_step, time.monotonic()

    def on_validation_end(self) -> None:
        self._timed_from = self.global_step, time.monotonic()

    def on_before_optimizer_step(self, optimizer: torch.optim.Optimizer) -> None:
        if not self._is_log_due():
            return
        gradients = [weights.grad for weights in self.parameters() if weights.grad is not None]
        step, seconds = self._timed_from
        trainer = self.trainer
        batches = (self.global_step + 1 - step) * trainer.accumulate_grad_batches
        states = batches * trainer.world_size * data_of(trainer).config.learning.batch_size
        self.log("train/rate", optimizer.param_groups[0]["lr"])
        self.log("train/gradient_norm", torch.nn.utils.get_total_norm(gradients))
        self.log("train/states_per_second", states / (time.monotonic() - seconds))

    def _log_choices(self, logits: Tensor, batch: States) -> None:
        """Log figures of π over each state's candidates, as means over the batch's states."""
        log_pi = losses.log_policy(logits, batch.state, batch.size)
        regret = losses.regrets(batch.q.float(), batch.state, batch.size)
        target = losses.target_policy(regret, batch.state, batch.size, self.config.learning)
        figures = {
            "train/entropy": losses.entropy(log_pi, batch.size),
            "train/optimal_choices": losses.optimal_share(log_pi, regret, batch.state, batch.size),
            "train/dead_end_mass": (log_pi.exp() * batch.dead_end).sum() / batch.size,
            "train/kl": torch.nn.functional.kl_div(log_pi, target, reduction="sum") / batch.size,
        }
        self.log_dict(figures)

    def _log_when_due(self, figures: dict[str, Tensor]) -> None:
        if self._is_log_due():
            self.log_dict(figures)

    def _is_log_due(self) -> bool:
        """Whether anything will read this step's figures. Logging them all would slow each step."""
        trainer: Any = self._trainer
        if trainer is None or not trainer.training:
            return False
        step = self.global_step + 1
        every = trainer.log_every_n_steps
        return (
            (every > 0 and step % every == 0) or trainer.is_last_batch or step == trainer.max_steps
        )

    def _log_settings(self) -> None:
        for logger in self.loggers:
            if isinstance(logger, TensorBoardLogger):
                # Naming the metrics lets TensorBoard's table show their latest values.
                metrics = {f"validation/{name}": math.nan for name in Report.FIGURES}
                logger.log_hyperparams(flatten(self.config), metrics, self.global_step)
            else:
                logger.log_hyperparams(flatten(self.config))

    # Checkpoints

    def save_hyperparameters(
        self, *names: Any, ignore: Any = None, frame: Any = None, logger: bool = True
    ) -> None:
        """Store a subclass's own arguments. Ours are objects, which a checkpoint must not hold."""
        ignored = [ignore] if isinstance(ignore, str) else list(ignore or ())
        ignored += ["config", "vocabulary", "network"]
        frame = frame or inspect.stack(context=0)[1].frame
        super().save_hyperparameters(*names, ignore=ignored, frame=frame, logger=logger)

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        weights = checkpoint["state_dict"]
        checkpoint |= header(self.config, self.vocabulary, self.network, self.examples, weights)
        checkpoint["validation"] = self.figures
        if "optimizer_states" in checkpoint:
            checkpoint["module"] = type(self).__name__
            checkpoint["problems"] = data_of(self.trainer).problems.record()

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        trainer = self._trainer
        path = Path(trainer.ckpt_path or "") if trainer else Path()
        checkpoint |= migrate_checkpoint(checkpoint, path)
        if Vocabulary(**checkpoint["vocabulary"]) != self.vocabulary:
            raise InputError(
                f"{path}: has another vocabulary than the module; make that by load_from_checkpoint"
            )
        self.figures = checkpoint.get("validation", {})
        if trainer and trainer.state.fn == "fit" and "problems" in checkpoint:
            data = data_of(trainer)
            data.make_problems(self.vocabulary, checkpoint["problems"])
            self.examples = data.examples
            data.restored_step = checkpoint["global_step"]

    def check_network_of(self, checkpoint: str | Path) -> None:
        """Refuse a checkpoint of another network, or of other code than this module's has."""
        was_own = read_checkpoint(checkpoint).get("network", {}).get("name")
        is_missing = was_own and not name_of(self.network)
        # Loading is the check. Given no network, it refuses with the name of the one that it needs.
        load_network(checkpoint, None if is_missing else self.network)

    @classmethod
    def load_from_checkpoint(  # type: ignore[override]
        cls,
        checkpoint_path: str | Path,
        map_location: Any = "cpu",
        strict: bool = True,
        weights_only: bool = True,
        **arguments: Any,
    ) -> Self:
        """Make a module from a checkpoint of any format, or a bundled policy by name.

        Lightning's own method would want the config and the vocabulary pickled in the file.
        """
        stored = read_checkpoint(checkpoint_path)
        described = {
            "config": from_dict(stored["config"]),
            "vocabulary": Vocabulary(**stored["vocabulary"]),
        }
        path = file_or_bundled(str(Path(checkpoint_path).expanduser()), POLICIES, ".ckpt")
        checkpoint = torch.load(path, map_location, weights_only=weights_only)
        module = cls(**checkpoint.get(cls.CHECKPOINT_HYPER_PARAMS_KEY, {}) | described | arguments)
        if strict:
            module.check_network_of(checkpoint_path)
        module.on_load_checkpoint(checkpoint)
        module.load_state_dict(checkpoint["state_dict"], strict)
        return module.to(next(iter(checkpoint["state_dict"].values())).device)


def _sample(log_pi: Tensor, batch: States, seed: list[int]) -> Tensor:
    """Draw a candidate of each state from π by the Gumbel-max trick, as [states]."""
    noisy = log_pi.detach().cpu().numpy() + np.random.default_rng(seed).gumbel(size=len(log_pi))
    bounds = np.searchsorted(batch.state.tolist(), range(batch.size + 1)).tolist()
    chosen = [first + noisy[first:end].argmax() for first, end in pairwise(bounds)]
    return torch.as_tensor(np.array(chosen), device=log_pi.device)
